"""The errata: what in a ledger is misprinted, false or vacuous."""

from collections.abc import Iterator, Sequence

from ..checker.verdicts import badge
from .entries import Entry, anchor
from .markup import MATHS, as_latex

ERRORS = ("misprint", "fails", "vacuous")
_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage{amsmath,amssymb}
\IfFileExists{mathrsfs.sty}{\usepackage{mathrsfs}}{\let\mathscr\mathcal}
\providecommand{\lt}{<}\providecommand{\gt}{>}
\setlength{\oddsidemargin}{0pt}\setlength{\textwidth}{6.4in}
\setlength{\topmargin}{-0.5in}\setlength{\textheight}{9.2in}
\setlength{\parindent}{0pt}\setlength{\lineskip}{3pt}\setlength{\lineskiplimit}{2pt}
\begin{document}\raggedright"""


def _sections(entries: Sequence[Entry]) -> Iterator[tuple[str, list[Entry]]]:
    """By paper, with statements before the steps of proofs. A claim with readings appears once for each."""
    parents = {entry.reading_of for entry in entries}
    errors = [entry for entry in entries if entry.verdict in ERRORS and entry.id not in parents]
    for paper in dict.fromkeys(entry.id.partition(".")[0] for entry in errors):
        for step, kind in ((False, "statements"), (True, "steps of proofs")):
            if rows := [e for e in errors if e.id.startswith(f"{paper}.") and e.step == step]:
                yield f"`{paper}`: {kind}", rows


def _cell(markdown: str) -> str:
    text = MATHS.sub(lambda m: m[0].replace(r"\|", r"\Vert{}").replace("|", r"\vert{}"), markdown)
    return text.replace("|", r"\|")


def errata_markdown(entries: Sequence[Entry], link: str = "{notebook}.ipynb#{anchor}") -> str:
    """Tables whose rows link to the claims, where the evidence is. ``link`` is the pattern of an address."""
    homes = {entry.id: entry.notebook for entry in entries}

    def linked(id: str) -> str:
        return f"[`{id}`]({link.format(notebook=homes[id], anchor=anchor(id))})" if id in homes else f"`{id}`"

    lines = []
    for title, rows in _sections(entries):
        lines += [f"### {title}", "", "| Claim | Verdict | Statement | In its place |", "|---|---|---|---|"]
        for e in rows:
            remedy = [e.evidence.splitlines()[0]] if e.verdict == "misprint" else []
            remedy += [linked(e.replaced_by)] if e.replaced_by else []
            cells = [linked(e.id), badge(e.verdict).replace(" ", "\xa0"), e.statement, " ".join(remedy)]
            lines.append(f"| {' | '.join(map(_cell, cells))} |")
        lines.append("")
    return "\n".join(lines) or "No errata.\n"


def errata_latex(entries: Sequence[Entry], title: str = "Errata") -> str:
    """A standalone document for pdflatex, with the evidence in full."""
    statements = {entry.id: entry.statement for entry in entries}
    lines = [_PREAMBLE, rf"{{\LARGE {as_latex(title)}\par}}"]
    for heading, rows in _sections(entries):
        lines.append(rf"\section*{{{as_latex(heading)}}}")
        for e in rows:
            head = as_latex(f"`{e.id}` · **{e.verdict}** · notebook `{e.notebook}`")
            lines += [rf"\medskip {head}\par\nopagebreak", rf"{as_latex(e.statement)}\par\nopagebreak"]
            evidence = list(filter(None, e.evidence.splitlines()))
            if e.replaced_by:
                evidence.append(f"*In its place*, `{e.replaced_by}`. {statements.get(e.replaced_by, '')}")
            for line in evidence:
                depth = 1.5 + 0.75 * (len(line) - len(line.lstrip(" -")))
                text = as_latex(line.lstrip().removeprefix("- "))
                lines.append(rf"{{\small\leftskip={depth}em\relax {text}\par}}")
    return "\n".join([*lines, r"\end{document}", ""])
