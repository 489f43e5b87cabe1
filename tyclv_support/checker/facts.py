"""What the solver is told of logarithms, powers and the like. To it they are only further variables."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

import sympy as sp
from sympy.core.function import AppliedUndef

from .algebra import is_root, vanishes
from .conditions import Clause, Condition, Undecided
from .intervals import enclosure
from .signs import Known, canonical

ONE = sp.S.One


def facts_of(x: sp.Expr, known: Known) -> Iterator[Clause]:
    """About one generator that is not a variable."""
    if is_root(x):
        yield (Condition(x, ">="),)
        yield (Condition(x.base, ">="),)
    elif isinstance(x, sp.Max | sp.Min | sp.Abs):
        choices = (x.args[0], -x.args[0]) if isinstance(x, sp.Abs) else tuple(sp.ordered(x.args))
        yield tuple(Condition(x, "=", choice) for choice in choices)
        yield from ((Condition(x, "<=" if isinstance(x, sp.Min) else ">=", choice),) for choice in choices)
    elif isinstance(x, AppliedUndef | sp.Derivative):
        return
    elif not x.free_symbols:
        low, high = enclosure(x)
        yield (Condition(x, ">=", sp.floor(low * 10**12) / 10**12),)
        yield (Condition(x, "<=", sp.ceiling(high * 10**12) / 10**12),)
    elif isinstance(x, sp.log):
        u = x.args[0]
        yield Condition(u, "=", ONE), Condition(x, "<", u - 1)
        yield Condition(u, "=", ONE), Condition(x, ">", 1 - 1 / u)
        yield Condition(u, "!=", ONE), Condition(x, "=")
        yield (Condition(x, "=", canonical(x, known)),)
    elif isinstance(x, sp.exp):
        u = x.args[0]
        yield (Condition(x, ">"),)
        yield Condition(u, "="), Condition(x, ">", 1 + u)
        yield Condition(u, "="), Condition(x * (1 - u), "<", ONE)
        yield Condition(u, "!="), Condition(x, "=", ONE)
    elif x.is_Pow:
        yield from _of_a_power(x)
    elif isinstance(x, sp.sin | sp.cos):
        u = x.args[0]
        yield (Condition(sp.sin(u) ** 2 + sp.cos(u) ** 2, "=", ONE),)
        yield (Condition(sp.sin(u) ** 2, "<=", u**2),)
    else:
        raise Undecided(f"the checker knows no rule for {x.func.__name__}")


def _tangent(a: sp.Expr, a_p: sp.Expr, b: sp.Expr, b_p: sp.Expr, p: sp.Expr) -> Iterator[Clause]:
    """The p-th power at a, against its tangent at b > 0. With b = 1 this is Bernoulli's inequality."""
    line = b_p + p * b_p / b * (a - b)
    yield Condition(p * (p - 1), "<"), Condition(a_p, ">=", line)
    yield Condition(p * (p - 1), ">"), Condition(a_p, "<=", line)


def _same_sign(cause: sp.Expr, effect: sp.Expr) -> Iterator[Clause]:
    return ((Condition(cause, r).negated(), Condition(effect, r)) for r in "<=>")


def _of_a_power(x: sp.Expr) -> Iterator[Clause]:
    base, p = x.args
    if p.is_Rational and p > 0:  # the base may be zero
        yield (Condition(x, ">="),)
        yield Condition(base, "<="), Condition(x, ">")
        yield Condition(base, ">"), Condition(x, "=")
    else:
        yield (Condition(x, ">"),)
    yield from _same_sign(p * (base - 1), x - 1)


def facts_between(leaves: Sequence[sp.Expr]) -> Iterator[Clause]:
    """About pairs of generators, in terms of no others."""
    for x, y in combinations([x for x in leaves if isinstance(x, sp.log | sp.exp)], 2):
        if x.func == y.func:  # both are increasing
            yield from ((Condition(x.args[0], r, y.args[0]).negated(), Condition(x, r, y)) for r in "<=>")
    powers = [x for x in leaves if x.is_Pow and not x.exp.is_Rational]
    for x, y in combinations(powers, 2):
        (a, p), (b, q) = x.args, y.args
        if p == q:
            yield from _same_sign(p * (a - b), x - y)
        elif a == b:
            yield from _same_sign((p - q) * (a - 1), x - y)
        elif vanishes((p - 1) * (q - 1) - 1):  # Young's inequality
            yield Condition(p, "<=", ONE), Condition(a * b, "<=", x / p + y / q)


def convexity(leaves: Sequence[sp.Expr]) -> Iterator[Clause]:
    """Powers against their tangents. These slow the solver, so it first tries without them."""
    powers = [x for x in leaves if x.is_Pow and x.free_symbols and not is_root(x)]
    for x in powers:
        # A whole power of the base was split off, so the exponent as written may be a neighbour of this one.
        for k in (0, 1) if x.exp.is_Rational else (0, 1, -1):
            yield from _tangent(x.base, x * x.base**k, ONE, ONE, x.exp + k)
    for x, y in permutations([x for x in powers if not x.exp.is_Rational], 2):
        if x.exp == y.exp:
            yield from _tangent(x.base, x, y.base, y, x.exp)
            yield from _tangent(x.base, x * x.base, y.base, y * y.base, x.exp + 1)
