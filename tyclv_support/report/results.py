"""Where the notebooks' results come from: the checkout if they are current there, and otherwise a run."""

from collections.abc import Collection
from pathlib import Path

from ..errors import InputError
from ..notebook import manifest
from ..pipeline.figures import draw_figures
from ..sources import PACKAGE, notebook_scripts, number_of, select
from .blocks import Notebooks, read_blocks
from .selection import Outline, Take, gather, notebooks_of


def committed(outline: Outline, figures: Path = PACKAGE.parent / "figures") -> Notebooks:
    """The outline's notebooks that need no run.

    Their stored outputs come from their present code, and each figure that is taken is in ``figures``
    with the same caption. A caption quotes the figure's numbers, so it changes when they do.
    """
    try:
        records = manifest.read(figures)
    except InputError:  # beside an installed package, a folder of that name is not ours
        records = {}
    captions = {stem: entry["caption"] for r in records.values() for stem, entry in r.figures.items()}
    found: Notebooks = {}
    for script in select(notebook_scripts(), list(notebooks_of(outline))):
        number = number_of(script.stem)
        try:
            notebook = {number: read_blocks(script, script.with_suffix(".ipynb"), figures)}
        except (InputError, FileNotFoundError):
            continue
        taken = gather(
            [item for item in outline if isinstance(item, Take) and item.notebook == number], notebook
        )
        if all(b.file.is_file() and captions.get(b.text) == b.caption for b in taken if b.file):
            found |= notebook
    return found


def drawn(numbers: Collection[str], scenario: str | None, profile: str, folder: Path) -> Notebooks:
    """Run these notebooks, unless ``folder`` has their results already."""
    if not numbers:
        return {}
    draw_figures(scenario, profile, folder, sorted(numbers))
    return {
        number_of(script.stem): read_blocks(
            script, folder / manifest.RUNS / script.stem / f"{script.stem}.ipynb", folder
        )
        for script in select(notebook_scripts(), list(numbers))
    }
