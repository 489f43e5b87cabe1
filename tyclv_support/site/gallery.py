"""The gallery page, from a figure folder's manifest."""

from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote

from ..errors import InputError
from ..notebook import manifest
from ..text import markdown_text
from .notebooks import figure_anchor, image_tag

INTRODUCTION = """Every figure of the default run. The [manifest](figures/manifest.json) has their parameters,
and [numbers.tex](figures/numbers.tex) and [parameters.tex](figures/parameters.tex) the quoted numbers and
parameter tables for LaTeX."""


def gallery_page(folder: Path, titles: Mapping[str, str]) -> str:
    if not (folder / "manifest.json").is_file():
        raise InputError(f"{folder} has no manifest.json; run `make figures` first")
    blocks = ["# Figure gallery", INTRODUCTION]
    for notebook, record in manifest.read(folder).items():
        if record.files:
            blocks.append(f"## {titles.get(notebook) or markdown_text(notebook)}")
        for stem, entry in record.figures.items():
            blocks += _card(folder, notebook, stem, entry["caption"])
        if others := [name for name in record.files if Path(name).stem not in record.figures]:
            blocks.append(f"Files: {', '.join(f'[`{name}`](figures/{quote(name)})' for name in others)}.")
    return "\n\n".join(blocks) + "\n"


def _card(folder: Path, notebook: str, stem: str, caption: str) -> list[str]:
    if not (png := folder / f"{stem}.png").is_file():
        raise InputError(f"{png} is missing; run `make figures`")
    file = f"figures/{quote(stem)}"
    links = [f"[{label}]({file}.{label.lower()})" for label in ("PDF", "PNG", "CSV")]
    links.append(f"[In its notebook](notebooks/{notebook}.ipynb#{figure_anchor(stem)})")
    image = image_tag(f"{file}.png", png.read_bytes(), stem)
    return [
        f'<figure class="card"><a class="plot" href="{file}.png">{image}</a><figcaption>',
        f"`{stem}` {caption}",  # a caption is Markdown, in which the notebook has escaped the user's text
        " ".join(links),
        "</figcaption></figure>",
    ]
