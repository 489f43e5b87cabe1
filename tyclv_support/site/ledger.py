"""The ledger page: every claim under its paper's own number, with a link to its check."""

import re
from collections import defaultdict
from collections.abc import Sequence
from html import escape
from itertools import groupby

from ..checker.verdicts import MARKS, badge
from ..ledger.entries import Entry, anchor
from ..ledger.markup import as_plain

PAPERS = {
    "tomato": "The manuscript",
    "tomato-nov18": "Its draft of 18 November",
    "tomato-aug": "Its draft of 4 August",
    "chagas": "The Chagas paper",
    "sis": "The SIS paper",
    "companion": "The companion's own results",
}
KINDS = {"eq": "Equation", "thm": "Theorem", "lemma": "Lemma", "prop": "Proposition", "cor": "Corollary"}
KINDS |= {"remark": "Remark", "def": "Definition", "H": "Hypothesis", "cond": "Condition", "ex": "Example"}
KINDS |= {"table": "Table", "fig": "Figure"}
_NUMBERED = re.compile(rf"({'|'.join(KINDS)})((?:[A-Z]|\d+[a-z]?|[A-Z]\d+)(?:\.\d+)*)(?:\.|$)")
MEANINGS = {
    "holds": "proved on the whole stated domain",
    "misprint": "false as printed, and true with an evident correction",
    "fails": "refuted by a witness that meets every hypothesis",
    "vacuous": "its hypotheses cannot be met, or it is true of any process",
    "supported": "numerical evidence only",
    "unchecked": "not checked here, for the reason given",
}
INTRODUCTION = """Every claim that the notebooks check, under the number that its paper gives it. Follow one
to see the printed formula, the derivation and the evidence. A step of a proof is judged apart from its
theorem. A claim with several readings shows the verdict of the first, and then that of each."""


def paper_of(id: str) -> str:
    return id.partition(".")[0]


def numbered(id: str) -> tuple[str, str]:
    """``("Theorem", "2.1")`` for ``sis.thm2.1.explosion``; empty strings if the id has no number."""
    match = _NUMBERED.match(id.partition(".")[2])
    return (KINDS[match[1]], match[2]) if match else ("", "")


def _place(entry: Entry) -> tuple:
    """A numbered statement comes before its details, which keep the order of the notebook."""
    paper, (kind, number) = paper_of(entry.id), numbered(entry.id)
    digits = [part.zfill(6) if part.isdigit() else part for part in re.findall(r"\d+|[^\d.]", number)]
    is_detail = not (number and entry.id.endswith(number) and entry.id.count(".") == number.count(".") + 1)
    return [*PAPERS, paper].index(paper), paper, [*KINDS.values(), ""].index(kind), digits, is_detail


def _link(text: str, entry: Entry) -> str:
    return f"[{text}](notebooks/{entry.notebook}.ipynb#{anchor(entry.id)})"


def _row(entry: Entry, readings: Sequence[Entry]) -> list[str]:
    kind, number = numbered(entry.id)
    label = {"": "", "Equation": f"{kind} ({number})"}.get(kind, f"{kind} {number}")
    facts = {
        "paper": paper_of(entry.id),
        "kind": kind,
        "number": number,
        "verdicts": " ".join(dict.fromkeys(e.verdict for e in [entry, *readings])),
        "text": " ".join([label, entry.id, *(e.id for e in readings), entry.statement]),
    }
    facts["text"] += f" {as_plain(entry.statement)}"  # so that both "theta" and "θ" find it
    data = " ".join(f'data-{name}="{escape(" ".join(value.split()))}"' for name, value in facts.items())
    head = [badge(entry.verdict), _link(f"{f'**{label}** ' if label else ''}`{entry.id}`", entry)]
    notes = [f"{badge(e.verdict)}\xa0{_link(f'`{e.id[len(entry.id) + 1 :]}`', e)}" for e in readings]
    notes += [f"In its place: `{entry.replaced_by}`"] if entry.replaced_by else []
    return [
        f'<div class="entry verdict-{entry.verdict}" {data}>',
        " ".join(head + ["*step of a proof*"] * entry.step),
        f"<span></span>{entry.statement}",  # the span keeps "1." or "#" from opening a block
        " · ".join(notes),
        "</div>",
    ]


def _filters(papers: Sequence[str]) -> str:
    def menu(name: str, options: dict[str, str]) -> str:
        items = {"": f"Every {name}", **options}.items()
        listed = "".join(f'<option value="{value}">{escape(text)}</option>' for value, text in items)
        return f'<select name="{name}" aria-label="{name.title()}">{listed}</select>'

    return (
        '<form id="filters" role="search" hidden><input name="words" type="search" '
        'aria-label="Number or words" placeholder="20, theorem 3, or any words">'
        + menu("paper", {paper: PAPERS.get(paper, paper) for paper in papers})
        + menu("verdict", {verdict: f"{mark} {verdict}" for verdict, mark in MARKS.items()})
        + '<output name="count"></output></form>'
    )


def ledger_page(entries: Sequence[Entry]) -> str:
    readings = defaultdict(list)
    for entry in entries:
        readings[entry.reading_of].append(entry)
    claims = sorted(readings[None], key=_place)
    papers = {paper: list(rows) for paper, rows in groupby(claims, lambda entry: paper_of(entry.id))}
    legend = [f"{badge(verdict)} {MEANINGS[verdict]}" for verdict in MARKS]
    blocks = ["# Ledger of claims", INTRODUCTION, '<div class="legend">', *legend, "</div>"]
    blocks.append(_filters(list(papers)))
    for paper, rows in papers.items():
        blocks.append(f"## {PAPERS.get(paper, paper)}")
        blocks += [block for entry in rows for block in _row(entry, readings[entry.id])]
    return "\n\n".join(filter(None, blocks)) + "\n"
