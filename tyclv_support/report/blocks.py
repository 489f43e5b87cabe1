"""A notebook as a list of blocks: its Markdown, and between them what its code showed."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from ..errors import InputError
from ..ledger.entries import anchor
from ..ledger.prose import ANCHOR, cells, markdown_cells
from ..sources import number_of

_CAPTION = "**Figure.** "
_PARAMETERS = "<summary>Parameter values</summary>"


@dataclass(frozen=True)
class Block:
    kind: Literal["heading", "text", "formula", "figure", "table", "abstract", "note"]
    text: str  # Markdown, but LaTeX for a formula
    notebook: str = ""  # its number
    addresses: tuple[str, ...] = ()  # what links may call it: "06c", "06c#uniqueness" or a claim's anchor
    level: int = 0  # of a heading: 1 and 2 are numbered
    caption: str = ""
    file: Path | None = None
    computed: bool = False  # whether code showed it
    cell: int = 0
    number: str = ""

    @property
    def is_theorem(self) -> bool:
        return self.kind == "text" and bool(re.match(r"\*\*(Theorem|Proposition) [\dA-Z]", self.text))

    @property
    def is_list(self) -> bool:
        return self.kind == "text" and self.text.startswith(("- ", "1. "))


Notebooks = dict[str, list[Block]]  # by number


def read_blocks(script: Path, executed: Path, figures: Path) -> list[Block]:
    """The script's text, with the outputs of the ``executed`` notebook and the files in ``figures``."""
    number, markdown, outputs = number_of(script.stem), markdown_cells(script), _outputs(script, executed)
    blocks: list[Block] = []
    for k, (header, _) in enumerate(list(cells(script))[1:]):
        if _is_markdown(header):
            blocks += [replace(block, cell=k) for block in split(next(markdown), number)]
        elif (shown := next(outputs)) and '"check"' not in header:
            blocks += [replace(block, cell=k, computed=True) for block in _shown(shown, number, figures)]
    return blocks


def _is_markdown(header: str) -> bool:
    return bool(re.search(r"\[(markdown|md)\]", header))


def _outputs(script: Path, executed: Path) -> Iterator[list[dict[str, Any]]]:
    ran = [
        cell
        for cell in json.loads(executed.read_bytes())["cells"]
        if cell["cell_type"] == "code" and "injected-parameters" not in cell["metadata"].get("tags", [])
    ]
    code = [source.split() for header, source in list(cells(script))[1:] if not _is_markdown(header)]
    if code != ["".join(cell["source"]).split() for cell in ran]:
        raise InputError(f"{executed} was not run from the code now in {script}")
    return ([output["data"] for output in cell["outputs"] if "data" in output] for cell in ran)


def _shown(outputs: list[dict[str, Any]], number: str, figures: Path) -> Iterator[Block]:
    stem = ""
    for data in outputs:
        text = "".join(data.get("text/markdown", ""))
        text = re.sub("</?details.*", "", text) if _PARAMETERS in text else text.partition("<details")[0]
        if "image/png" in data:
            stem = "".join(data["text/plain"]).removeprefix("<Figure ").removesuffix(">")
        elif text.startswith(_CAPTION):
            caption = text.removeprefix(_CAPTION).strip()
            yield Block("figure", stem, number, caption=caption, file=figures / f"{stem}.pdf")
        elif not text.startswith(("Files are saved in", "**You changed the scenario.**")):
            yield from split(text, number)


def split(markdown: str, number: str = "") -> Iterator[Block]:
    parts = re.split(r"\$\$(.+?)\$\$", re.sub("<!--.*?-->", "", markdown, flags=re.S), flags=re.S)
    for k, part in enumerate(parts):
        if k % 2:
            yield Block("formula", part.strip(), number)
            continue
        for text in filter(None, map(str.strip, re.split(r"\n\n(?=\S)", part))):
            if heading := re.fullmatch(r"#+ (.+)", text):
                slug = re.sub(r"[^\w-]", "", heading[1].lower().replace(" ", "-"))
                yield Block("heading", heading[1], number, (f"{number}#{slug}",), level=3)
            elif text.startswith("| "):
                yield Block("table", text, number)
            else:
                anchors = tuple(map(anchor, ANCHOR.findall(text)))
                yield Block("text", ANCHOR.sub("", text).strip(), number, anchors)
