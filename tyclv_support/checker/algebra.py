"""Exact arithmetic on rational functions. Denominators stay factored, so no polynomial gcd is needed."""

from collections import Counter
from collections.abc import Iterator
from functools import cache, lru_cache
from math import prod
from typing import NamedTuple

import sympy as sp
from sympy.polys.polyconfig import using
from sympy.polys.rings import PolyElement, PolyRing

from .conditions import Undecided

MOST_PRODUCTS = 100_000  # of terms, in one multiplication
MOST_TERMS = 500
MOST_TO_FACTOR = 24  # terms, and degree in one variable
HIGHEST_POWER = 400
#: a root or an exponential is not written as a power of another beyond this
FINEST_SPLIT = 24
# sympy factors at random points, and lifts from the best of three. If all three split an irreducible
# polynomial, the lifting takes seconds to fail. More points make that rare, and the factors are the same.
FACTORING_POINTS = 12
TOO_LARGE = "the expression is too large to expand; use fewer equalities, or split the step"


class Ratio(NamedTuple):
    numerator: sp.Expr  # expanded
    denominator: sp.Expr  # a product of powers of polynomials

    @property
    def value(self) -> sp.Expr:
        return self.numerator / self.denominator


def is_root(node: sp.Expr) -> bool:
    return bool(node.is_Pow and node.exp.is_Rational and 1 < node.exp.q <= FINEST_SPLIT)


def powers(node: sp.Expr) -> list[tuple[sp.Expr, int]]:
    """A node that is no sum or product, as whole powers of simpler ones."""
    if not (node.is_Pow or isinstance(node, sp.exp)):
        return [(node, 1)]
    base, exponent = node.args if node.is_Pow else (sp.E, node.args[0])
    if node.is_Pow and exponent.is_Rational:
        whole, rest = divmod(exponent.p, exponent.q)
        step, k = (1, rest) if is_root(node) else (rest, 1)
        root = [(sp.Pow(base, sp.Rational(step, exponent.q), evaluate=False), k)] if rest else []
        return ([(base, whole)] if whole else []) + root
    found = []
    for c, term in (term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand(exponent))):
        k = c.p if abs(c.p) <= FINEST_SPLIT else int(sp.sign(c))
        found.append((base ** (term * c / k), k))
    return found


def _leaves(node: sp.Expr) -> Iterator[sp.Expr]:
    if node.is_Add or node.is_Mul:
        for part in node.args:
            yield from _leaves(part)
    elif not node.is_Rational:
        for base, _ in powers(node):
            yield from [node] if base == node else _leaves(base)


def generators(*expressions: sp.Expr) -> list[sp.Expr]:
    """The symbols, logs, roots and so on of which the expressions are rational functions."""
    return sorted({leaf for e in expressions for leaf in _leaves(e)}, key=sp.default_sort_key)


@cache
def _ring(size: int) -> PolyRing:
    return PolyRing([f"x{k}" for k in range(max(size, 1))], sp.QQ)


def _times(p: PolyElement, q: PolyElement) -> PolyElement:
    if len(p) * len(q) > MOST_PRODUCTS:
        raise Undecided(TOO_LARGE)
    return p * q


def _quotient(p: PolyElement, q: PolyElement) -> PolyElement | None:
    """p/q if q divides p. Unlike a division with remainder, this stops at the first sign that it does not."""
    quotient, divisor = p.ring.zero, q.LT
    while p:
        monomial, coefficient = p.LT
        if (shift := p.ring.monomial_div(monomial, divisor[0])) is None:
            return None
        term = shift, coefficient / divisor[1]
        quotient[shift], p = term[1], p - q.mul_term(term)
    return quotient


def _factor(p: PolyElement) -> tuple[PolyElement, Counter]:
    """A constant and monic factors. A long polynomial is left whole, which costs only readability."""
    ring = p.ring
    common = tuple(map(min, zip(*p.monoms(), strict=True)))
    factors = Counter({x: k for x, k in zip(ring.gens, common, strict=True) if k})
    constant = ring(p.LC)
    p = p.quo_term((common, p.LC))
    if p.is_ground:
        return constant, factors
    columns = [[k for k in column if k] for column in zip(*p.monoms(), strict=True)]
    plainly_irreducible = any(set(c) == {1} and len(c) in (1, len(p) - 1) for c in columns)
    if plainly_irreducible or max(len(p), *p.degrees()) > MOST_TO_FACTOR or sum(map(bool, columns)) > 10:
        return constant, factors + Counter([p])
    used = PolyRing([x for x, c in zip(ring.symbols, columns, strict=True) if c], sp.QQ)
    with using(EEZ_NUMBER_OF_CONFIGS=FACTORING_POINTS):
        found = p.set_ring(used).factor_list()[1]
    for factor, k in found:
        factors[factor.set_ring(ring).monic()] += k
    return constant, factors


def _fraction(node: sp.Expr, ring: PolyRing, known: dict) -> tuple[PolyElement, Counter]:
    if node in known:
        return known[node]
    below: Counter = Counter()
    if node.is_Rational:
        above = ring(sp.QQ(node.p, node.q))
    elif node.is_Add:
        parts = [_fraction(term, ring, known) for term in node.args]
        for _, factors in parts:
            below |= factors
        above = ring.zero
        for p, factors in parts:
            for factor in (below - factors).elements():
                p = _times(p, factor)
            above = above + p
    else:
        above = ring.one
        for base, k in [(factor, 1) for factor in node.args] if node.is_Mul else powers(node):
            if abs(k) > HIGHEST_POWER:
                raise Undecided(TOO_LARGE)
            p, factors = _fraction(base, ring, known)
            if k < 0:
                if not p:
                    raise Undecided("a denominator is identically zero")
                constant, inverse = _factor(p)
                p, factors = prod(factors.elements(), start=ring(1 / constant.LC)), inverse
            for _ in range(abs(k)):
                above, below = _times(above, p), below + factors
    known[node] = above, below
    return above, below


@lru_cache(maxsize=4096)
def ratio(expression: sp.Expr, factored: bool = False) -> Ratio:
    """The expression over one denominator. The two are equal wherever the expression is defined."""
    if expression.has(sp.nan, sp.zoo):
        raise Undecided("a denominator is identically zero")
    leaves = generators(expression)
    if not leaves:
        return Ratio(expression if expression.is_Rational else sp.expand(expression), sp.S.One)
    ring = _ring(len(leaves))
    known: dict = {leaf: (x, Counter()) for leaf, x in zip(leaves, ring.gens, strict=True)}
    above, below = _fraction(expression, ring, known)
    if not above:
        return Ratio(sp.S.Zero, sp.S.One)
    if len(above) > MOST_TERMS:
        raise Undecided(TOO_LARGE)
    below = below.copy()
    for factor in below:
        while below[factor] and (quotient := _quotient(above, factor)) is not None:
            above, below[factor] = quotient, below[factor] - 1

    def whole(factors: Counter) -> tuple[int, list[sp.Expr]]:
        """The factors with whole coefficients, and what that multiplied their product by."""
        cleared = [(factor.clear_denoms(), k) for factor, k in factors.items()]
        return prod(c**k for (c, _), k in cleared), [p.as_expr(*leaves) ** k for (_, p), k in cleared]

    scale, denominators = whole(below)
    if not factored:
        return Ratio((above * scale).as_expr(*leaves), sp.Mul(*denominators))
    constant, factors = _factor(above * scale)
    scale, numerators = whole(factors)
    return Ratio(sp.Mul(constant.as_expr() / scale, *numerators), sp.Mul(*denominators))


def vanishes(expression: sp.Expr) -> bool:
    """Whether the numerator expands to zero. Each round turns a squared root back into its argument."""
    for _ in range(4):
        previous, expression = expression, ratio(expression).numerator
        if expression in (previous, 0) or all(x.is_Symbol for x in generators(previous)):
            break
    return expression == 0


def linear_in(polynomial: sp.Expr, x: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(a, b) if the expanded polynomial is a x + b with a and b free of x."""
    slope, rest = [], []
    for term in sp.Add.make_args(polynomial):
        if not term.has(x):
            rest.append(term)
        elif x in sp.Mul.make_args(term) and not (term / x).has(x):
            slope.append(term / x)
        else:
            return None
    return (sp.Add(*slope), sp.Add(*rest)) if slope else None
