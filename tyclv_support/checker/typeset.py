"""Formulas, hypotheses and points as short Markdown."""

from collections.abc import Mapping

import sympy as sp

from .conditions import MOST_BITS, Clause, Condition, Hypotheses, Undecided, substituted
from .intervals import six_digits

LONGEST = 520  # characters of TeX: about a line and a half on the page
RELATIONS = {"=": "=", "!=": r"\neq", "<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq"}


def tex(e: sp.Expr) -> str:
    # Markdown renderers take a bare asterisk for emphasis, even between dollars.
    return sp.latex(e, ln_notation=True).replace("*", r"\ast ")


def fits(e: sp.Expr) -> bool:
    return len(e.atoms(sp.Mul)) < 60 and len(tex(e)) <= LONGEST


def formula(e: sp.Expr) -> str:
    """The expression in full, or the start of it and its length."""
    if fits(e):
        return f"${tex(e)}$"
    parts = sp.Mul.make_args(e)
    longest = max(parts, key=lambda part: len(part.args) if part.is_Add else 0)
    if longest.is_Add:
        start = sp.Add(*longest.args[:2])
        above, below = sp.fraction(sp.Mul(*(part for part in parts if part is not longest)))
        if fits(start) and fits(above / below):
            text = rf"{tex(start)} + \cdots"
            if above != 1:
                text = (
                    rf"{f'({tex(above)})' if above.is_Add else '-' if above == -1 else tex(above)} ({text})"
                )
            if below != 1:
                text = rf"\frac{{{text}}}{{{tex(below)}}}"
            return f"${text}$ ({len(longest.args)} terms)"
    return "an expression too long to print"


def number(x: sp.Expr) -> str:
    """A constant in TeX: exact if that is short, with six digits unless it is a plain fraction."""
    if any(max(abs(r.p), r.q).bit_length() > MOST_BITS for r in x.atoms(sp.Rational)):
        return six_digits(x, {})
    if x.is_Rational and len(str(x)) <= 9:
        return str(x)
    digits = tex(sp.Float(x.evalf(30), 6))
    return rf"{tex(x)} \approx {digits}" if len(tex(x)) <= 60 else rf"{digits}\ldots"


def value(e: sp.Expr, point: Mapping[sp.Symbol, sp.Expr]) -> str:
    try:
        return number(substituted(e, point))
    except Undecided:
        return six_digits(e, point)


def condition(c: Condition) -> str:
    if fits(c.left) and fits(c.right):
        return f"${tex(c.left)} {RELATIONS[c.relation]} {tex(c.right)}$"
    return f"{formula(c.left)} ${RELATIONS[c.relation]}$ {formula(c.right)}"


def clause(alternatives: Clause) -> str:
    return " or ".join(map(condition, alternatives))


def hypotheses(stated: Hypotheses) -> str:
    """Signs of single symbols are grouped."""
    groups: dict[str, list[str]] = {}
    others = []
    for alternatives in stated:
        left, relation, right = alternatives[0]
        if len(alternatives) == 1 and left.is_Symbol and right == 0:
            groups.setdefault(relation, []).append(tex(left))
        else:
            others.append(clause(alternatives))
    return "; ".join([f"${', '.join(names)} {RELATIONS[r]} 0$" for r, names in groups.items()] + others)


def point(values: Mapping[sp.Symbol, sp.Expr]) -> str:
    """Exact coordinates, with equal ones grouped."""
    groups: dict[sp.Expr, list[str]] = {}
    for x in sorted(values, key=lambda x: x.name):
        groups.setdefault(values[x], []).append(tex(x))
    return ", ".join(
        f"${' = '.join(names)} = {v if v.is_Rational else tex(v)}$" for v, names in groups.items()
    )
