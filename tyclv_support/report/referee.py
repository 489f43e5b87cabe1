"""The referee's report: the conclusion's summary, and the manuscript's findings in their order."""

import re
from collections.abc import Sequence

from ..checker.verdicts import BASES
from ..errors import InputError
from ..ledger.findings import Finding, read_findings
from ..sources import notebook_scripts
from .blocks import Block, Notebooks, split
from .selection import Outline, Take, gather, heading

TITLE = "A report on the manuscript"
_CONCLUSION = "08"
_FIRST = 5  # findings that the first page lists
_VERDICT = re.compile(r"- \S+ \*\*(\w+)\*\* \(\*(\w+)\*\) \[(.+?)\]\(\S+?\)(?:: finding (\d+))?\. ?(.*)")
_KEY = "The Propositions and the threshold theorem are ours, and are proved in the accompanying article."


def referee_report(notebooks: Notebooks) -> tuple[str, list[Block]]:
    """The manuscript's citation, and the report."""
    findings = read_findings(notebook_scripts())
    own = [finding for finding in findings.listed if finding.paper == "tomato"]
    major, minor = ([f for f in own if f.severity == severity] for severity in ("major", "minor"))
    here = [f for f in minor if any(id.startswith("tomato.") for id in f.claims)]
    first = [f"{f.rank}. **{_link(f.title, f.rank)}.** *{f.where}.*" for f in major[:_FIRST]]
    (verdicts,) = gather([Take(_CONCLUSION, "- ✔")], notebooks)
    outline: Outline = [
        heading(1, "What is right"),
        Take(_CONCLUSION, "The model is sound"),
        Take(_CONCLUSION, "What is right", headings=False),
        Block("note", _KEY),
        heading(1, "What to fix first"),
        Take(_CONCLUSION, "Theorems 2 to 8"),
        Block("text", "\n".join(first)),
        heading(1, "The eight theorems"),
        _verdict_table(verdicts),
        Block("note", f"*Argued* means that the verdict rests on {BASES['argued']}."),
        heading(1, "The terms that we use"),
        Take(_CONCLUSION, "The terms that we use", headings=False),
        heading(1, "Major findings"),
        *(block for finding in major for block in _major(finding)),
        heading(1, "Small slips"),
        *_slips(here),
        heading(2, "In other versions"),
        *_slips([f for f in minor if f not in here]),
    ]
    return findings.terms["tomato"][0], gather(outline, notebooks)


def _link(words: str, rank: int | str) -> str:
    return f"[{words}](finding#{rank})"


def _verdict_table(verdicts: Block) -> Block:
    rows = ["| statement | verdict | finding | remark |", "| - |"]
    for line in verdicts.text.splitlines():
        if not (parts := _VERDICT.fullmatch(line)):
            raise InputError(f"the report cannot read this verdict of notebook {_CONCLUSION}: {line}")
        verdict, basis, words, rank, remark = parts.groups()
        rows.append(
            f"| {words} | **{verdict}**\xa0({basis}) | {_link(rank, rank) if rank else ''} | {remark} |"
        )
    return Block("table", "\n".join(rows))


def _major(finding: Finding) -> list[Block]:
    text = f"**Where:** {finding.where}.\n\n**Why:** {finding.problem}\n\n**Instead:** {finding.fix}"
    return [heading(2, finding.title, f"finding#{finding.rank}", number=f"{finding.rank}."), *split(text)]


def _slips(findings: Sequence[Finding]) -> list[Block]:
    texts = [f"**{f.rank}. {f.title}.** *{f.where}.* {f.problem} **Instead:** {f.fix}" for f in findings]
    return list(split("\n\n".join(texts)))
