"""Findings: the root causes of a paper's adverse entries, read from the notebooks' Markdown."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..checker.verdicts import ADVERSE
from ..errors import InputError
from .entries import Entry
from .names import paper_of
from .prose import markdown_cells

_MARKED = re.compile(r"<!-- finding (\S+) (major|minor):(.*?)-->(.*?)(?=<!-- finding |^## |\Z)", re.M | re.S)
_PARTS = re.compile(
    r"\s*(?:#+ (?:\d+\. )?(?P<heading>[^\n]+)\n|\*\*(?P<title>.+?)\.?\*\*)\s*"
    r"\*(?P<where>[^*]+?)\.?\*(?P<problem>.+?)\*\*Instead:\*\*(?P<fix>.+)",
    re.S,
)
_TERMS = re.compile(r"<!-- errata (\S+):(.*?)-->(.*)", re.S)
_UNINTENDED = re.compile(r"<!-- no erratum:(.*?)-->", re.S)


@dataclass(frozen=True)
class Finding:
    id: str
    paper: str
    rank: int  # within its paper, from 1
    severity: str
    title: str
    where: str
    problem: str
    fix: str
    claims: tuple[str, ...]


@dataclass(frozen=True)
class Findings:
    """All that the notebooks say of root causes."""

    listed: tuple[Finding, ...]
    terms: dict[str, tuple[str, str]]  # paper -> its citation, and the terms that its errata use
    unintended: frozenset[str]  # readings that no author could intend

    def assigned(self, entries: Sequence[Entry]) -> list[Entry]:
        """The entries with their findings. A reading that is not listed follows its claim."""
        owners = {id: finding.id for finding in self.listed for id in finding.claims}

        def owner(entry: Entry) -> str | None:
            if entry.verdict not in ADVERSE or entry.id in self.unintended:
                return None
            return owners.get(entry.id) or owners.get(entry.reading_of or "")

        return [replace(entry, finding=owner(entry)) for entry in entries]

    def among(self, entries: Sequence[Entry]) -> list[Finding]:
        """The findings of these entries, each with all of them that follow from it."""
        found = [
            replace(finding, claims=tuple(entry.id for entry in entries if entry.finding == finding.id))
            for finding in self.listed
        ]
        return [finding for finding in found if finding.claims]

    def faults(self, entries: Sequence[Entry]) -> list[str]:
        """For a whole ledger. A paper without findings need not group its entries."""
        adverse = {entry.id: entry for entry in entries if entry.verdict in ADVERSE}
        papers = {finding.paper for finding in self.listed}
        counts = Counter([*(id for finding in self.listed for id in finding.claims), *self.unintended])
        faults = [f"{id} is listed under two findings" for id, count in counts.items() if count > 1]
        faults += [
            f"a finding lists {id}, which is not an adverse entry" for id in counts if id not in adverse
        ]
        return faults + [
            f"{id}: {entry.verdict}, but under no finding"
            for id, entry in adverse.items()
            if not entry.finding and id not in self.unintended and paper_of(id).partition("-")[0] in papers
        ]


def _finding(id: str, severity: str, claims: str, text: str, rank: int) -> Finding:
    if not (parts := _PARTS.match(text)):
        raise InputError(f"finding {id} needs a title, then *where*, the problem, **Instead:** and the fix")
    title, where = (" ".join(words.split()) for words in (parts["heading"] or parts["title"], parts["where"]))
    problem, fix = parts["problem"].strip(), parts["fix"].strip()
    fix = fix[0].upper() + fix[1:] if fix.split()[0].isalpha() else fix
    return Finding(id, paper_of(id), rank, severity, title, where, problem, fix, tuple(claims.split()))


def read_findings(scripts: Sequence[Path]) -> Findings:
    """Within a paper the major findings rank first, and otherwise they keep the order of the text."""
    text = [cell for script in scripts for cell in markdown_cells(script)]
    marked = sorted((found for cell in text for found in _MARKED.findall(cell)), key=lambda found: found[1])
    listed: list[Finding] = []
    for id, severity, claims, words in marked:
        if any(finding.id == id for finding in listed):
            raise InputError(f"two findings are called {id}")
        rank = 1 + sum(finding.paper == paper_of(id) for finding in listed)
        listed.append(_finding(id, severity, claims, words, rank))
    papers = list(dict.fromkeys(paper_of(found[0]) for cell in text for found in _MARKED.findall(cell)))
    terms = {
        paper: (" ".join(citation.split()), words.strip())
        for cell in text
        for paper, citation, words in _TERMS.findall(cell)
    }
    unintended = frozenset(id for cell in text for ids in _UNINTENDED.findall(cell) for id in ids.split())
    return Findings(tuple(sorted(listed, key=lambda f: (papers.index(f.paper), f.rank))), terms, unintended)
