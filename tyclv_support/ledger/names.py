"""What a reader calls a paper, a claim and a reading. Ids are for programs."""

import re

from .entries import Entry
from .markup import without_links

PAPERS = {
    "tomato": "The manuscript",
    "tomato-nov18": "Its draft of 18 November",
    "tomato-aug": "Its draft of 4 August",
    "tomato-later": "Its authors' later code",
    "chagas": "The Chagas paper",
    "sis": "The SIS paper",
    "companion": "The companion's own results",
}
KINDS = {"eq": "Equation", "thm": "Theorem", "lemma": "Lemma", "prop": "Proposition", "cor": "Corollary"}
KINDS |= {"remark": "Remark", "def": "Definition", "H": "Hypothesis", "cond": "Condition", "ex": "Example"}
KINDS |= {"table": "Table", "fig": "Figure"}
_NUMBERED = re.compile(rf"({'|'.join(KINDS)})((?:[A-Z]|\d+[a-z]?|[A-Z]\d+)(?:\.\d+)*)(?:\.|$)")
#: the readings that recur; any other brings its own words
READINGS = {
    "printed": "with the noise as printed",
    "scaled": "with the scaled noise",
    "equilibrium": r"with $N_v = \mu/\gamma$",
    "current": "with $N_v = S_v + I_v$",
    "theta-positive": r"for $\theta > 0$",
    "theta-zero": r"for $\theta = 0$",
    "as-statement": "as a statement about the solution",
    "as-step": "as a step from the line before",
}


def paper_of(id: str) -> str:
    return id.partition(".")[0]


def numbered(id: str) -> tuple[str, str]:
    """``("Theorem", "2.1")`` for ``sis.thm2.1.explosion``; empty strings if the id has no number."""
    match = _NUMBERED.match(id.partition(".")[2])
    return (KINDS[match[1]], match[2]) if match and paper_of(id) != "companion" else ("", "")


def reading(key: str) -> tuple[str, str]:
    """The id's last part and the reader's words, from ``"printed"`` or ``"counts: in numbers of plants"``."""
    name, _, words = (" ".join(part.split()) for part in key.partition(":"))
    return name, words or READINGS.get(name, f"in the reading “{name.replace('-', ' ')}”")


def name_of(entry: Entry) -> str:
    """Its label, or else its one-line statement."""
    return (entry.label or without_links(entry.statement)).rstrip(".")
