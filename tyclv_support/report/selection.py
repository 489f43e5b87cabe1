"""From an outline to its blocks. Whatever an outline names must exist."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..errors import InputError
from ..ledger.entries import anchor
from .blocks import Block, Notebooks

#: the mark of a notebook's first paragraph
OPENING = ""


@dataclass(frozen=True)
class Take:
    """A stretch of a notebook, from the start of ``first`` to the end of ``last``.

    A mark is a heading (its whole section), a claim's id (its statement and proof), a figure's name, or the
    opening words of a paragraph or table.
    """

    notebook: str
    first: str
    last: str | None = None
    omit: tuple[str, ...] = ()
    headings: bool = True  # whether the notebook's own headings stay
    tables: tuple[str, ...] = ()  # a title for each table
    tag: str | None = None  # the manuscript's number for the last formula
    abstract: bool = False


Outline = Sequence[Take | Block]


def heading(level: int, title: str, *addresses: str, number: str = "") -> Block:
    return Block("heading", title, addresses=addresses, level=level, number=number)


def notebooks_of(outline: Outline) -> set[str]:
    return {item.notebook for item in outline if isinstance(item, Take)}


def gather(outline: Outline, notebooks: Notebooks) -> list[Block]:
    return [
        block
        for item in outline
        for block in (_taken(item, notebooks[item.notebook]) if isinstance(item, Take) else [item])
    ]


def _taken(take: Take, blocks: list[Block]) -> list[Block]:
    start = _extent(take.first, blocks, 0).start
    stop = _extent(take.last or take.first, blocks, start).stop
    omitted = {k for mark in take.omit for k in _extent(mark, blocks[:stop], start)}
    kept = [blocks[k] for k in range(start, stop) if k not in omitted]
    kept = [block for block in kept if take.headings or block.kind != "heading"]
    tables = [k for k, block in enumerate(kept) if block.kind == "table"]
    if len(tables) != len(take.tables):
        raise InputError(
            f"notebook {take.notebook} shows {len(tables)} tables from “{take.first}” on, "
            f"and the report's outline has titles for {len(take.tables)}"
        )
    for k, title in zip(reversed(tables), reversed(take.tables), strict=True):
        notes = [b for b in kept[k + 1 : k + 2] if b.kind == "text" and b.cell == kept[k].cell]
        kept[k : k + 1 + len(notes)] = [replace(kept[k], caption=" ".join([title, *(b.text for b in notes)]))]
    if take.tag:
        k = max(k for k, block in enumerate(kept) if block.kind == "formula")
        kept[k] = replace(kept[k], text=rf"{kept[k].text} \tag{{{take.tag}}}")
    if take.abstract:
        kept = [
            replace(block, kind="abstract", text=re.sub(r"^\*\*.+?\*\* ", "", block.text)) for block in kept
        ]
    return _headings_run_in(kept)


def _headings_run_in(blocks: list[Block]) -> list[Block]:
    """A notebook's heading becomes the first words of the paragraph under it."""
    found = blocks[:1]
    for block in blocks[1:]:
        if found[-1].kind == "heading" and block.kind == "text" and not (block.is_theorem or block.is_list):
            head = found.pop()
            text = f"**{head.text}{'' if head.text.endswith('?') else '.'}** {block.text}"
            block = replace(block, text=text, addresses=head.addresses + block.addresses)
        found.append(block)
    return found


def _extent(mark: str, blocks: list[Block], start: int) -> range:
    first = next((k for k in range(start, len(blocks)) if _matches(mark, blocks[k])), None)
    if first is None:
        raise InputError(f"notebook {blocks[0].notebook} has no “{mark}”, which the report's outline takes")
    stop, opening = first + 1, blocks[first]
    while stop < len(blocks) and _continues(opening, blocks[stop - 1], blocks[stop]):
        stop += 1
    return range(first, stop)


def _matches(mark: str, block: Block) -> bool:
    if block.kind in ("heading", "figure"):
        return block.text == mark
    return anchor(mark) in block.addresses or " ".join(re.sub(r"[*\[]", "", block.text).split()).startswith(
        mark
    )


def _continues(opening: Block, last: Block, block: Block) -> bool:
    if block.kind == "heading" or opening.kind in ("figure", "table"):
        return False
    if opening.kind == "heading":
        return True
    if opening.is_theorem:
        return block.cell == opening.cell and not (last.text.endswith("∎") or block.addresses)
    # A paragraph runs on through its formulas, even computed ones, and through its lists.
    runs_on = block.is_list or re.match("[a-z(]", block.text) is not None
    return block.kind == "formula" or (block.kind == "text" and block.cell == last.cell and runs_on)
