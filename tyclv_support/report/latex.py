"""Blocks as a section to \\input into the manuscript, with its figures and sources."""

import re
from collections.abc import Sequence
from functools import partial

from .. import __version__, sources
from ..ledger.errata import NOTICE
from ..text import latex_text
from . import MARK, pandoc
from .blocks import Block
from .outlines import ARTICLE_TITLE
from .references import cited_works, label, numbered, resolved

_raw, _raw_block = partial(pandoc.raw, language="latex"), partial(pandoc.raw_block, language="latex")
_OPENING = rf"""% {MARK}
% It needs amsmath, amssymb and graphicx, and section7.bib among the files of \bibliography.
% Theorems 1 to 8 and equation numbers such as (6) are those of the draft of 22 November 2020.
\providecommand{{\tyclvfolder}}{{section7}}% where this folder is, seen from the main file
\providecommand{{\mathscr}}{{\mathcal}}
\providecommand{{\tightlist}}{{\setlength{{\itemsep}}{{0pt}}}}
% A figure or table at its own size, or shrunk to the line.
\providecommand{{\tyclvfit}}[1]{{\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{#1}}}}
\begingroup
\setlength{{\emergencystretch}}{{3em}}
\renewcommand{{\topfraction}}{{0.9}}\renewcommand{{\textfraction}}{{0.1}}\renewcommand{{\floatpagefraction}}{{0.8}}
"""
_COMPANION = f"""@misc{{tyclv:companion,
  key = {{Companion}},
  title = {{{ARTICLE_TITLE}}},
  howpublished = {{An article and notebooks, tyclv-companion {__version__}}},
  note = {{{NOTICE.removesuffix(".")}}},
}}
"""


class _Style:
    prefix = ""

    def number(self, block: Block) -> str:
        return _raw(rf"\ref{{tyclv:{label(block)}}}")

    def link(self, words: str, block: Block) -> str:
        return words

    def cite(self, key: str) -> str:
        return _raw(rf"~\cite{{tyclv:{key}}}")

    def outside(self, words: str, named: bool) -> str:
        where = " of the notebooks" if words.startswith(("Section", "Appendix")) else " of"
        return words + where * named + self.cite("companion")


def section_files(blocks: Sequence[Block]) -> dict[str, bytes]:
    """By file name."""
    parts = map(_block, resolved(numbered(blocks, _Style.prefix), _Style()))
    body = re.sub(r"[^\0-\x7f]", lambda c: latex_text(c[0]), pandoc.converted("\n\n".join(parts), "latex"))
    body = re.sub(r"\n(?=\n\\begin\{equation)|(?<=\\end\{equation\})\n(?=\n[a-z])", "", body)  # one paragraph
    library = (sources.notebook_folder() / "references.bib").read_text(encoding="utf-8")
    entries = {
        key: (kind, rest) for kind, key, rest in re.findall(r"^(@\w+)\{(.+?)(,.*?^\})", library, re.M | re.S)
    }
    cited = [f"{entries[w.key][0]}{{tyclv:{w.key}{entries[w.key][1]}\n" for w in cited_works(blocks)]
    return {
        "section7.tex": f"{_OPENING}\n{body}\n\\par\\endgroup\n".encode(),
        "section7.bib": "\n".join([f"% {MARK}\n", _COMPANION, *cited]).encode(),
        **{block.file.name: block.file.read_bytes() for block in blocks if block.file},
    }


def _block(block: Block) -> str:
    if block.kind == "text":
        return block.text
    name = rf"\label{{tyclv:{label(block)}}}" if block.number else ""
    if block.kind == "heading":
        closing = "}" + name + r"\suppressfloats[t]" * (block.level == 1)
        return (
            _raw(rf"\{'sub' * (block.level - 1)}section{'*' * (not block.number)}{{")
            + block.text
            + _raw(closing)
        )
    if block.kind == "formula":
        return _raw_block(f"\\begin{{equation}}\n{block.text}{name}\n\\end{{equation}}")
    caption = _raw(r"\caption[]{") + block.caption + _raw("}" + name)
    if block.kind == "figure":
        parts = [
            _raw_block(rf"\tyclvfit{{\includegraphics[scale=0.8]{{\tyclvfolder/{block.text}.pdf}}}}"),
            caption,
        ]
    else:
        rows = pandoc.table_rows(block)
        header, *body = (f" {_raw('&')} ".join(row) + " " + _raw(r"\\") for row in rows)
        opening = _raw(rf"\smallskip\small\tyclvfit{{\begin{{tabular}}{{{'l' * len(rows[0])}}}\hline")
        lines = [opening, header, _raw(r"\hline"), *body, _raw(r"\hline\end{tabular}}")]
        parts = [caption, "\n".join(lines)]
    begin, end = rf"\begin{{{block.kind}}}[tbp]\centering", rf"\end{{{block.kind}}}"
    return "\n\n".join([_raw_block(begin), *parts, _raw_block(end)])
