"""Blocks as a PDF, through Typst. layout.typ has the look."""

import json
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import typst

from ..errors import InputError
from ..ledger.errata import NOTICE
from ..ledger.markup import MATHS
from . import MARK, pandoc
from .blocks import Block
from .references import cited_works, label, numbered, resolved

_raw, _raw_block = partial(pandoc.raw, language="typst"), partial(pandoc.raw_block, language="typst")


@dataclass
class _Style:
    keys: list[str]
    prefix: str
    article: bool

    def number(self, block: Block) -> str:
        return self.link(block.number, block)

    def link(self, words: str, block: Block) -> str:
        return f"[{words}](#{label(block)})"

    def cite(self, key: str) -> str:
        return rf" \[[{self.keys.index(key) + 1}](#work:{key})\]".replace(" ", "\xa0")

    def outside(self, words: str, named: bool) -> str:
        if not self.article:  # the report says once whose the propositions are
            return words
        return f"{words} of the online companion" if named else f"{words} (see the online companion)"


def typeset(title: str, subtitle: str, blocks: Sequence[Block], *, article: bool) -> bytes:
    """An ``article`` numbers its sections and formulas, and marks the manuscript's numbers with an M."""
    works = cited_works([Block("text", subtitle), *blocks])
    style = _Style([work.key for work in works], "M" * article, article)
    blocks = numbered(blocks, style.prefix) if article else blocks
    head, *body = resolved([Block("text", subtitle), *blocks], style)
    parts = [_wrapped("#front[", [head.text, _raw_block("]["), NOTICE], "]"), *_written(body)]
    if works:
        parts.append(_raw_block("#heading(level: 1)[References]"))
        parts += [_wrapped(f"#work({k})[", [w.markdown], f"] <work:{w.key}>") for k, w in enumerate(works, 1)]
    settings = f"title: {json.dumps(title, ensure_ascii=False)}, mark: {json.dumps(MARK)}"
    settings += "" if article else ", size: 10.5pt"
    source = f'#import "layout.typ": *\n#show: paper.with({settings})\n'
    source += pandoc.converted(MATHS.sub(_for_typst, "\n\n".join(parts)), "typst")
    with tempfile.TemporaryDirectory() as name:
        for file in (Path(__file__).with_name("layout.typ"), *(b.file for b in blocks if b.file)):
            shutil.copyfile(file, Path(name, file.name))
        (main := Path(name, "main.typ")).write_text(source, encoding="utf-8")
        try:
            return typst.compile(str(main), root=name, ignore_system_fonts=True)
        except typst.TypstError as error:
            raise InputError(f"Typst cannot typeset “{title}”: {error}") from None


def _wrapped(before: str, parts: Sequence[str], after: str) -> str:
    return "\n\n".join([_raw_block(before), *parts, _raw_block(after)])


def _written(blocks: Sequence[Block]) -> Iterator[str]:
    stating = False
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        if block.is_theorem:
            stating = True
            yield _raw_block("#statement[")
        yield _block(block, leads=following is not None and following.kind == "formula")
        if stating and (following is None or _ends_statement(following)):
            stating = False
            yield _raw_block("]")


def _ends_statement(block: Block) -> bool:
    proof = re.match(r"\*[A-Z][^*]*[.?]\*", block.text)
    return bool(proof) or block.is_theorem or block.kind not in ("text", "formula")


def _block(block: Block, leads: bool) -> str:
    name = f"<{label(block)}>" if block.addresses else ""
    number = json.dumps(block.number) if block.number else "none"
    if block.kind == "heading":
        return _raw(f"#part({block.level}, {number})[") + block.text + _raw(f"] {name}")
    if block.kind == "formula":
        return _wrapped(f"#formula({number})[", [f"$${block.text}$$"], f"] {name}")
    if block.kind == "figure":
        return _wrapped(f'#picture("{block.text}.pdf", {number}, {name})[', [block.caption], "]")
    if block.kind == "table":
        rows = pandoc.table_rows(block)
        cells = "".join(_raw("[") + cell + _raw("],") for row in rows for cell in row).replace("}`", "} `")
        opening = f"#tabular({len(rows[0])}, {number}, {name or 'none'}, ["
        return _wrapped(opening, [block.caption, _raw_block("],"), cells], ")")
    text = re.sub(r"\s*∎", lambda _: _raw("#qed"), block.text)
    if block.kind in ("abstract", "note"):
        return _wrapped(f"#{block.kind}[", [text], "]")
    anchor = [_raw_block(f"#metadata(none) {name}")] if name else []
    return _wrapped(
        f"#paragraph({json.dumps(text.startswith('**'))}, {json.dumps(leads)})[", [*anchor, text], "]"
    )


def _for_typst(maths: re.Match) -> str:
    """Pandoc would set bars as relations, and mishandle thick spaces, leading signs and fixed sizes."""
    latex = re.sub(r"\\[Bb]igg?([lr])\b", lambda m: r"\left" if m[1] == "l" else r"\right", maths[0])
    latex = re.sub(r"(?<!left)(?<!right)\\\|(.+?)\\\|", r"\\lVert \1\\rVert ", latex).replace(" $", "$")
    latex = re.sub(r"(?<!left)(?<!right)(?<!\\)\|([^|]+)\|", r"\\left|\1\\right|", latex)
    return re.sub(r"&\s*(?=[-+])", r"&\\text{}", latex).replace(r"\;", r"\,")
