"""Numbers for sections, formulas, figures and tables, and the words that refer to them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

from ..errors import InputError
from ..ledger.bibliography import Work, bibliography
from ..sources import number_of
from .blocks import Block

_TAG = re.compile(r"\s*\\tag\{(\w+)\}")
_LINK = re.compile(r"\[([^\[\]]+)\]\(([^()\s]+)\)")
_MATHS = re.compile(r"(\$[^$]+\$)")
_NAMED_PART = re.compile(r"(?i)(Proposition|Theorem|Section|Appendix)\s[\dA-Z][\w.]*")


class Style(Protocol):
    """How a document writes its references, as Markdown."""

    #: what stands before the manuscript's equation numbers
    prefix: str

    def number(self, block: Block) -> str: ...

    def link(self, words: str, block: Block) -> str: ...

    def cite(self, key: str) -> str: ...

    def outside(self, words: str, named: bool) -> str:
        """For a target that is not in the document. ``named``: the words are like "Section 7b"."""


def label(block: Block) -> str:
    return block.addresses[0].replace("#", ":")


def numbered(blocks: Sequence[Block], prefix: str) -> list[Block]:
    """Formulas count within their section, but one of the manuscript's keeps its number, after ``prefix``."""
    counts: Counter[str] = Counter()
    section, found = "", []
    for block in blocks:
        number, addresses, tag = block.number, block.addresses, _TAG.search(block.text)
        if block.kind == "heading" and block.level == 1:
            counts.update(section=1)
            section = number = number or str(counts["section"])
        elif block.kind == "formula" and tag and tag[1].isdigit():
            number, addresses = prefix + tag[1], (f"equation#{tag[1]}",)
        elif block.kind == "formula" or block.level == 2:
            counts[block.kind + section] += 1
            number = f"{section}.{counts[block.kind + section]}"
            addresses = (f"equation#{tag[1]}",) if tag else addresses
        elif block.caption:
            counts[block.kind] += 1
            number = str(counts[block.kind])
        text = _TAG.sub("", block.text) if block.kind == "formula" else block.text
        if number and not addresses:
            addresses = (f"{block.kind}#{block.text if block.file else number}",)
        found.append(replace(block, text=text, number=number, addresses=addresses))
    return found


def cited_works(blocks: Sequence[Block]) -> list[Work]:
    keys = {key for b in blocks for key in re.findall(r"R_references\.ipynb#([^)]+)", b.text + b.caption)}
    works = [work for work in bibliography() if work.key in keys]
    if missing := keys - {work.key for work in works}:
        raise InputError(f"references.bib has no entry {', '.join(sorted(missing))}")
    return works


def _outside_maths(markdown: str, change: Callable[[str], str]) -> str:
    return "".join(part if k % 2 else change(part) for k, part in enumerate(_MATHS.split(markdown)))


def resolved(blocks: Sequence[Block], style: Style) -> list[Block]:
    """Numbered blocks, with each link and each mention of an equation, figure or table made a reference."""
    targets = {address: block for block in blocks for address in block.addresses}

    def link(match: re.Match) -> str:
        words, (page, _, fragment) = match[1].replace("\n", " "), match[2].partition("#")
        if not page:  # a reference that we have made already
            return match[0]
        if page == "R_references.ipynb":
            return words + style.cite(fragment)
        place = f"{number_of(page)}#{fragment}".rstrip("#")
        if target := targets.get(fragment if fragment.startswith("claim-") else place):
            if target.kind == "heading" and target.number and re.match(r"Section\s", words):
                return f"Section\xa0{style.number(target)}"
            return style.link(words.replace(" ", "\xa0") if _NAMED_PART.fullmatch(words) else words, target)
        if fragment.startswith("claim-tomato.") and _NAMED_PART.fullmatch(words):  # it is in the manuscript
            return words
        return style.outside(words, bool(_NAMED_PART.fullmatch(words)))

    def equation(match: re.Match) -> str:
        if target := targets.get(f"equation#{match[1]}"):
            return f"({style.number(target)})"
        if not match[1].isdigit():
            raise InputError(f"the report's outline takes a mention of {match[0]}, but not that equation")
        return f"({style.prefix}{match[1]})"

    def prose(text: str) -> str:
        text = re.sub(r"(?<![\w.)\]])\((T?\d\d?)\)", equation, text)
        text = re.sub(r"^\*\*(The \w+ shows?)\*\*", r"\1", text)  # a notebook's signpost to its answer
        text = re.sub(r"\b(Theorem|Remark|Section|Definition)(s?)\s(?=\d)", "\\1\\2\xa0", text)
        return re.sub(r"(?<![^\s(])-(?=\d)", "−", text).replace(" ± ", "\xa0±\xa0")

    def written(markdown: str) -> str:
        return _LINK.sub(link, _outside_maths(markdown, prose))

    done = [
        b if b.kind == "formula" else replace(b, text=written(b.text), caption=written(b.caption))
        for b in blocks
    ]
    return _floats_mentioned(done, style)


def _floats_mentioned(blocks: list[Block], style: Style) -> list[Block]:
    """Figures and tables float away, so "the figure" gains a number, or else the text before points to it."""
    floats = {k: f"{b.kind.title()}\xa0{style.number(b)}" for k, b in enumerate(blocks) if b.caption}
    mentioned = set()

    def nearest(k: int, match: re.Match) -> str:
        alike = [j for j in floats if (blocks[j].kind, blocks[j].notebook) == (match[1], blocks[k].notebook)]
        if not alike:
            raise InputError(
                f"the report takes a mention of a {match[1]} of notebook {blocks[k].notebook}, but none"
            )
        mentioned.add(j := min(alike, key=lambda j: abs(j - k)))
        return floats[j]

    for k, block in enumerate(blocks):
        if block.kind == "text":
            text = re.sub(r"\b[Tt]he\s(figure|table)\b(\sbelow)?", partial(nearest, k), block.text)
            blocks[k] = replace(block, text=text)
    pointers = defaultdict(list)
    for j in sorted(floats.keys() - mentioned):
        pointers[max(k for k in range(j) if k not in floats)].append(floats[j])
    for k, (*first, last) in sorted(pointers.items(), reverse=True):
        sentence = f"See {' and '.join(filter(None, [', '.join(first), last]))}."
        if blocks[k].kind == "text" and not (blocks[k].is_list or blocks[k].text.endswith("∎")):
            blocks[k] = replace(blocks[k], text=f"{blocks[k].text} {sentence}")
        else:
            blocks.insert(k + 1, Block("text", sentence))
    return blocks
