"""The signs an expression can take, read off its structure. Every expression is taken to be defined."""

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any

import sympy as sp

from .algebra import ratio, vanishes
from .conditions import ALLOWED, ANY, Signs, Undecided
from .intervals import strict_sign

POSITIVE, NONNEGATIVE, ZERO = ALLOWED[">"], ALLOWED[">="], ALLOWED["="]
Known = Mapping[sp.Expr, Signs]


def _constant_sign(number: sp.Expr) -> Signs:
    if number.is_Rational:
        return frozenset({(number.p > 0) - (number.p < 0)})
    if found := strict_sign(number, {}):
        return frozenset({found})
    try:
        return ZERO if vanishes(canonical(number, {})) else ANY
    except Undecided:
        return ANY


def sign_of_sum(terms: Iterable[Signs]) -> Signs:
    total = ZERO
    for term in terms:
        if {-1, 1} <= total | term:
            return term if total == ZERO else total if term == ZERO else ANY
        total = frozenset(a or b for a in total for b in term)
    return total


def sign_of_product(factors: Iterable[Signs]) -> Signs:
    return reduce(lambda p, q: frozenset(a * b for a in p for b in q), factors, POSITIVE)


def sign(e: sp.Expr, known: Known) -> Signs:
    """A set that contains every sign e takes, given the signs of some subexpressions."""
    if e.is_Rational or not e.free_symbols:
        return _constant_sign(e)
    found = known.get(e, ANY)
    if e.is_Add:
        terms = [sign(term, known) for term in e.args]
        mixed = {-1, 1} <= frozenset().union(*terms)
        return found & (ANY if mixed else sign_of_sum(terms))
    if e.is_Mul:
        return found & sign_of_product(sign(factor, known) for factor in e.args)
    if e.is_Pow and e.exp.is_Rational:
        base = sign(e.base, known) - (ZERO if e.exp < 0 else frozenset())
        return found & (base if e.exp.is_Integer and e.exp % 2 else frozenset(map(abs, base)))
    if e.is_Pow or isinstance(e, sp.exp):
        return found & POSITIVE
    if isinstance(e, sp.Abs):
        return found & frozenset(map(abs, sign(e.args[0], known)))
    if isinstance(e, sp.log):
        return found & sign(e.args[0] - 1, known)
    if isinstance(e, sp.Max | sp.Min):
        pick: Any = max if isinstance(e, sp.Max) else min
        parts = (sign(part, known) for part in e.args)
        return found & reduce(lambda p, q: frozenset(pick(a, b) for a in p for b in q), parts)
    return found


def _positive_factors(e: sp.Expr, known: Known) -> tuple[list[tuple[sp.Expr, sp.Expr]], sp.Expr]:
    """Powers of factors that are surely positive, and the product of the others."""
    above, below = ratio(e, factored=True)
    powers, rest = [], sp.S.One
    for side, direction in ((above, 1), (below, -1)):
        for factor in sp.Mul.make_args(side):
            base, k = factor.as_base_exp() if factor.is_Pow else (factor, sp.S.One)
            signs = sign(base, known)
            if not k.is_Integer or signs not in (POSITIVE, ALLOWED["<"]):
                rest *= factor**direction
                continue
            if signs != POSITIVE:
                base, rest = -base, rest * (-1) ** k
            primes = sp.factorrat(base, limit=10_000) if base.is_Rational else {base: 1}
            powers += [(sp.sympify(p), j * k * direction) for p, j in primes.items()]
    return powers, ratio(rest).value


def canonical(e: sp.Expr, known: Known) -> sp.Expr:
    """Split logs and roots over their positive factors, and drop Abs where the sign is known."""
    if e.is_Atom or not (e.is_Add or e.is_Mul or e.is_Pow or e.is_Function or isinstance(e, sp.Max | sp.Min)):
        return e
    parts = [canonical(part, known) if isinstance(part, sp.Expr) else part for part in e.args]
    if isinstance(e, sp.log):
        powers, rest = _positive_factors(parts[0], known)
        return sp.Add(*(k * sp.log(base) for base, k in powers)) + sp.log(rest)
    if e.is_Pow and not e.exp.is_Integer:
        powers, rest = _positive_factors(parts[0], known)
        return sp.Mul(*(base ** (k * parts[1]) for base, k in powers)) * rest ** parts[1]
    if isinstance(e, sp.Abs) and not {-1, 1} <= (signs := sign(parts[0], known)):
        return -parts[0] if -1 in signs else parts[0]
    return e if tuple(parts) == e.args else e.func(*parts)
