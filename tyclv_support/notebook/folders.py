"""Which folder a run writes to."""

import hashlib
import re
from pathlib import Path

from ..errors import InputError
from ..sources import PACKAGE
from . import manifest

PROFILES = ("default", "paper")


def checked_profile(profile: object) -> str:
    name = "default" if profile is None else str(profile).lower()
    if name not in PROFILES:
        raise InputError(f"profile: {profile!r} is not one of {', '.join(PROFILES)}")
    return name


def slug(text: str) -> str:
    """A name that is safe in a path and in LaTeX. A digest keeps names apart that would lose letters."""
    plain = re.sub(r"[^A-Za-z0-9_.-]+", "-", text).strip("-.")[:80]
    return (
        text
        if plain == text
        else f"{plain}-{hashlib.sha256(ascii(text).encode()).hexdigest()[:6]}".lstrip("-")
    )


def default_folder(scenario: str | None, profile: str, *, direct: bool = False) -> Path:
    """``figures/`` for the default run of ``tyclv figures``, and a folder inside it for any other."""
    words = ["papermill"] if direct else []
    words += [] if scenario is None else ["scenario", slug(scenario)]
    words += [] if profile == "default" else ["profile", profile]
    return Path("figures", "-".join(words))


def check_folder(folder: Path, *, default_run: bool) -> None:
    """Create the folder, or refuse it before any work is done."""
    if not default_run and folder.resolve() == PACKAGE.parent / "figures":
        raise InputError(f"out: {folder} holds the default figures; other parameters need another folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        manifest.read(folder)
    except OSError as error:
        raise InputError(f"out: cannot use {folder}: {error.strerror}") from None
