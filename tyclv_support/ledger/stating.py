"""Stating a claim in a notebook: it is shown, and handed to whoever is collecting the ledger."""

import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace

from ..checker.arguments import labelled, paragraph
from ..checker.evidence import Evidence
from ..checker.verdicts import MARKS, badge
from ..errors import InputError
from .entries import Entry, anchor

_ID = re.compile(r"[a-z][a-z0-9-]*(\.[A-Za-z0-9][A-Za-z0-9_-]*)+")
LINK_TARGETS = "text/x-markdown"
#: the site's colours, as tints that suit a light or a dark theme; a host that strips styles leaves the mark
_TINTS = {
    "holds": "rgba(0,158,115,0.25)",
    "misprint": "rgba(230,159,0,0.35)",
    "fails": "rgba(235,60,0,0.55)",
    "vacuous": "rgba(204,121,167,0.4)",
    "supported": "rgba(86,180,233,0.35)",
    "unchecked": "rgba(140,140,140,0.3)",
}
_listeners: list[Callable[[Entry], None]] = []


@dataclass(frozen=True, repr=False)
class Stated(Evidence):
    """A claim already on the page. As a premise it is cited by its id."""

    def _ipython_display_(self) -> None:
        """``claim`` has shown it, so that one cell can hold several."""


@contextmanager
def listening(listener: Callable[[Entry], None]) -> Iterator[None]:
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def _head(entry: Entry) -> str:
    style = f"background-color:{_TINTS[entry.verdict]};padding:1px 6px;border-radius:9px"
    tinted = f'<span style="{style}">{badge(entry.verdict)}</span>'
    return f'<a id="{anchor(entry.id)}"></a>{tinted} · `{entry.id}`'


def markdown(entry: Entry, readings: list[Entry]) -> str:
    lines = [f"{_head(entry)} · {entry.statement}", ""]
    for reading in readings:
        summary, *details = filter(None, reading.evidence.splitlines())
        lines += [f"- {_head(reading)} · {summary}", *(f"  {line}" for line in details)]
    if not readings:
        lines += entry.evidence.splitlines()
    if entry.replaced_by:
        lines += ["", f"In its place: `{entry.replaced_by}`."]
    return "\n".join(f"> {line}".rstrip() for line in lines)


def _link_targets(entries: list[Entry]) -> dict[str, str]:
    """JupyterLab finds no anchor in a cell that it has yet to draw, but it does find headings.

    It scans this type of output for them, and no viewer shows it.
    """
    headings = (f'<h6 class="jp-toc-ignore">{anchor(entry.id)}</h6>' for entry in entries)
    return {LINK_TARGETS: "\n\n".join(headings), "text/plain": ""}


def _show(entry: Entry, readings: list[Entry]) -> None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    plain = "\n".join(f"{MARKS[e.verdict]} {e.verdict}: {e.id}" for e in [entry, *readings])
    if shell is None:
        print(plain)
    else:
        shell.display_pub.publish({"text/markdown": markdown(entry, readings), "text/plain": plain})
        shell.display_pub.publish(_link_targets([entry, *readings]))


def _valid(id: str) -> str:
    if not isinstance(id, str) or not _ID.fullmatch(id):
        raise InputError(f"{id!r} is not a claim id of the form PREFIX.LABEL[.detail], such as tomato.eq20")
    return id


def claim(
    id: str,
    statement: str,
    evidence: Evidence | Mapping[str, Evidence],
    *,
    replaced_by: str | None = None,
    step: bool = False,
) -> Evidence:
    """Show a claim with the verdict of its evidence, and enter it in the ledger.

    ``{reading: evidence}`` enters ``id.reading`` for each reading, and ``id`` with the verdict of the first.
    ``replaced_by`` names the claim that stands in its place. ``step`` marks a line inside a proof.
    The result can be a premise of a later claim.
    """
    statement = paragraph(statement, f"the statement of {_valid(id)}")
    parts = labelled((evidence,))
    first = parts[0][1]
    entry = Entry(id, first.verdict, statement, first.text, "", replaced_by and _valid(replaced_by), step)
    readings = []
    if isinstance(evidence, Mapping):
        readings = [
            replace(entry, id=_valid(f"{id}.{name}"), verdict=e.verdict, evidence=e.text, reading_of=id)
            for name, e in evidence.items()
        ]
        verdicts = ", ".join(f"`{name}` {e.verdict}" for name, e in evidence.items())
        entry = replace(entry, evidence=f"By reading: {verdicts}. In the first: {first.text}")
    for listener in _listeners:
        for each in (entry, *readings):
            listener(each)
    _show(entry, readings)
    return Stated(first.verdict, f"See `{id}`.", (), first.point, first.residual)
