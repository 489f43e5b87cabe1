"""Where the notebooks are."""

import re
from collections.abc import Sequence
from pathlib import Path

from .errors import InputError

PACKAGE = Path(__file__).resolve().parent


def notebook_folder() -> Path:
    """The copy shipped inside an installed package, or else the checkout's ``notebooks/``."""
    shipped = PACKAGE / "_notebooks"
    return shipped if shipped.is_dir() else PACKAGE.parent / "notebooks"


def notebook_scripts() -> list[Path]:
    """Every notebook's percent script, in reading order."""
    return sorted((p for p in notebook_folder().glob("*.py") if p.name[0].isalnum()), key=reading_order)


def reading_order(notebook: Path) -> list[str]:
    """By number first, so that A comes before A2."""
    return notebook.stem.split("_")


def number_of(notebook: str) -> str:
    """``07a`` for ``07a_paths_and_bands``."""
    return notebook.split("_")[0]


def model_of(script: Path) -> str:
    """The model that the notebook names in its call of ``start``."""
    named = re.search(r'^run = start\(.*\bmodel="(\w+)"', script.read_text(encoding="utf-8"), re.MULTILINE)
    return named[1] if named else "tomato"


def only_checks(script: Path) -> bool:
    """Whether the notebook states claims and saves nothing."""
    text = script.read_text(encoding="utf-8")
    return "claim(" in text and not re.search(
        r'"experiment"|run\.(figure|quote|export|parameter_table)\(', text
    )


def select(scripts: Sequence[Path], names: Sequence[str]) -> list[Path]:
    """The scripts named by number, name or path; all of them if none is named."""
    chosen = set()
    for name in names:
        matches = {s for s in scripts if Path(name).stem in (s.stem, number_of(s.stem))}
        if not matches:
            raise InputError(f"{name}: no such notebook among {', '.join(s.stem for s in scripts)}")
        chosen |= matches
    return sorted(chosen or scripts)
