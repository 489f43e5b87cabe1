"""Using a domain's equalities to remove variables."""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from .algebra import generators, linear_in, ratio, vanishes
from .conditions import ANY, Condition, Hypotheses, Signs, substituted, symbols_of
from .signs import NONNEGATIVE, Known, canonical, sign


class Reduced(NamedTuple):
    solved: dict[sp.Expr, sp.Expr]  # variable -> its value in the remaining ones
    hypotheses: Hypotheses  # in the remaining variables, equivalent to the original ones
    known: Known


@lru_cache(maxsize=512)
def stated_signs(hypotheses: Hypotheses) -> dict[sp.Expr, Signs]:
    known: dict[sp.Expr, Signs] = {}
    for condition, *alternatives in hypotheses:
        if not alternatives:
            known[condition.gap] = known.get(condition.gap, ANY) & condition.wanted
            known[-condition.gap] = frozenset(-s for s in known[condition.gap])
    return known


def solutions(polynomial: sp.Expr, known: Known) -> list[tuple[sp.Expr, sp.Expr]]:
    """Each way to solve polynomial = 0 that divides by nothing that might be zero, simplest first."""
    found = []
    for x in generators(polynomial):
        if (line := linear_in(polynomial, x)) and 0 not in sign(line[0], known):
            slope, rest = line
            if slope.could_extract_minus_sign():
                slope, rest = -slope, -rest
            found.append((len(slope.free_symbols), x, -rest / slope))
    return [(x, value) for _, x, value in sorted(found, key=lambda option: option[0])]


@lru_cache(maxsize=512)
def reduced(hypotheses: Hypotheses) -> Reduced:
    known = dict(stated_signs(hypotheses))
    solved: dict[sp.Expr, sp.Expr] = {}
    rest = list(hypotheses)
    equalities = [c for c in hypotheses if len(c) == 1 and c[0].relation == "="]
    equalities.sort(
        key=lambda c: any(len(t.free_symbols) > 1 for t in sp.Add.make_args(c[0].gap))
    )  # sums first
    for clause in 2 * equalities:
        if clause not in rest:
            continue
        polynomial = ratio(substituted(clause[0].gap, solved)).numerator
        options = [option for option in solutions(polynomial, known) if option[0].is_Symbol]
        if options:
            # A value that is plainly non-negative keeps the variable's own sign in view.
            x, value = min(
                options, key=lambda o: (not sign(o[1], known) <= NONNEGATIVE, o[0] != clause[0].left)
            )
            solved = {y: old.xreplace({x: value}) for y, old in solved.items()} | {x: value}
        if options or polynomial == 0:
            rest.remove(clause)
    remaining = tuple(tuple(condition.replaced(solved) for condition in clause) for clause in rest)
    for gap, signs in stated_signs(remaining).items():
        known[gap] = known.get(gap, ANY) & signs
    return Reduced(solved, remaining, known)


def is_identity(goal: Condition, hypotheses: Hypotheses) -> bool:
    """Whether the two sides are equal by exact simplification, using the equalities among the hypotheses."""
    solved, remaining, known = reduced(hypotheses)
    gap = substituted(goal.gap, solved)
    if vanishes(gap) or vanishes(gap := canonical(gap, known)):
        return True
    equations = [ratio(c[0].gap).numerator for c in remaining if len(c) == 1 and c[0].relation == "="]
    equations = [equation for equation in equations if equation.free_symbols]
    leaves = generators(polynomial := ratio(gap).numerator, *equations)
    if not equations or not all(leaf.is_Symbol for leaf in leaves):
        return False
    ring = sp.ring(leaves, sp.QQ, order="grevlex")[0]
    return not ring(polynomial).rem([ring(equation) for equation in equations])


@lru_cache(maxsize=512)
def pruned(e: sp.Expr, hypotheses: Hypotheses) -> sp.Expr:
    """The expression less those groups of its terms that the equalities make zero."""
    tied = {x for c in hypotheses if len(c) == 1 and c[0].relation == "=" for x in c[0].symbols}
    above, below = ratio(e)
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for term in sp.Add.make_args(above):
        loose = sp.Mul(*(factor for factor in sp.Mul.make_args(term) if factor.free_symbols - tied))
        groups.setdefault(loose, []).append(term)
    solved = reduced(hypotheses).solved
    kept = [g for g in groups.values() if len(g) == 1 or not vanishes(substituted(sp.Add(*g), solved))]
    return e if len(kept) == len(groups) else sp.Add(*(term for group in kept for term in group)) / below


def widening(hypotheses: Hypotheses, variables: set[sp.Symbol]) -> list[Hypotheses]:
    """Ever more of the hypotheses, ending with all: the fewer a proof uses, the shorter and quicker it is."""

    def within(strangers: int) -> Hypotheses:
        used = [(clause, set(symbols_of((clause,)))) for clause in hypotheses]
        return tuple(clause for clause, own in used if len(own) == 1 or len(own - variables) <= strangers)

    return list(dict.fromkeys([within(-1), within(0), within(1), hypotheses]))
