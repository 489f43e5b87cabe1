"""The whole job: find or draw the results, typeset the three documents, and only then write them."""

import re
from pathlib import Path

from ..errors import InputError
from ..files import replacing
from ..notebook.folders import checked_profile
from . import MARK, outlines, referee
from .blocks import Notebooks
from .latex import section_files
from .pdf import typeset
from .results import committed, drawn
from .selection import gather, notebooks_of

_SECTION = "section7/section7.tex"
_MARKED = ("report.pdf", "companion.pdf", _SECTION, "section7/section7.bib")
EVERYTHING = [*outlines.ARTICLE, *outlines.numerical()]


def build_report(out: Path, scenario: str | None = None, profile: str = "default") -> None:
    """``scenario`` and ``profile`` apply to Section 7 alone: the PDFs' text describes the default run."""
    for path in (out / name for name in _MARKED):
        if path.exists() and MARK.encode() not in path.read_bytes():
            raise InputError(f"{path} is not a file that tyclv wrote; move it away or choose another folder")
    section, own = outlines.numerical(own_scenario=scenario is not None), None
    if scenario is not None or checked_profile(profile) != "default":
        _check_model(scenario)
        own = drawn(notebooks_of(section), scenario, profile, out / ".figures" / "section7")
    needed = EVERYTHING if own is None else outlines.ARTICLE
    ours = committed(needed)
    ours |= drawn(notebooks_of(needed) - set(ours), None, "default", out / ".figures" / "default")
    files = {f"section7/{name}": data for name, data in section_files(gather(section, own or ours)).items()}
    _write(out, files | pdf_files(ours))


def pdf_files(notebooks: Notebooks) -> dict[str, bytes]:
    article = gather(outlines.ARTICLE, notebooks)
    return {
        "report.pdf": typeset(referee.TITLE, *referee.referee_report(notebooks), article=False),
        "companion.pdf": typeset(outlines.ARTICLE_TITLE, outlines.ARTICLE_SUBTITLE, article, article=True),
    }


def _check_model(scenario: str | None) -> None:
    from ..scenarios.loading import load_scenario  # slow to import

    if scenario is not None and (name := load_scenario(scenario).model.name) != "tomato":
        raise InputError(f"{scenario}: Section 7 is about the tomato model, and this scenario's is {name}")


def _write(out: Path, files: dict[str, bytes]) -> None:
    """Figures that only the earlier Section 7 showed are removed."""
    earlier = (out / _SECTION).read_text(encoding="utf-8") if (out / _SECTION).exists() else ""
    for name, content in files.items():
        if not (out / name).exists() or (out / name).read_bytes() != content:
            with replacing(out / name) as scratch:
                scratch.write_bytes(content)
    for name in re.findall(r"\\tyclvfolder/(07[\w.-]+\.pdf)", earlier):
        if f"section7/{name}" not in files:
            (out / "section7" / name).unlink(missing_ok=True)
