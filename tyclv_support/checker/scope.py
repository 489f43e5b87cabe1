"""What a proof would take for granted without saying so. An exact counterexample needs none of this."""

from collections.abc import Iterable
from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

from . import typeset
from .conditions import BINDERS, Clause, Condition, Hypotheses, Undecided, requirements, single, symbols_of
from .domain import hypotheses_of
from .proofs import follows

_UNDERSTOOD = (sp.log, sp.exp, sp.Abs, AppliedUndef)


#: every other kind of node, such as an indexed symbol or a limit, is refused
_HANDLED = (sp.Rational, sp.NumberSymbol, type(sp.E), sp.Add, sp.Mul, sp.Pow, sp.Max, sp.Min, sp.Function)
_STRUCTURE = (*BINDERS, sp.Tuple, sp.logic.boolalg.Boolean)


def require_handled(sides: Iterable[sp.Expr], hypotheses: Hypotheses) -> None:
    """A function without rules is only a name for its value, which is safe. Other objects may not be."""
    for e in [*sides, *(side for clause in hypotheses for c in clause for side in (c.left, c.right))]:
        requirements(e)  # refuses infinities in its own words
        for node in sp.preorder_traversal(e):
            if isinstance(node, sp.Symbol):
                handled = type(node) in (sp.Symbol, sp.Dummy)
            elif isinstance(node, AppliedUndef):
                handled = node.is_real is not False and bool(node.is_commutative)
            else:
                handled = isinstance(node, _HANDLED + _STRUCTURE)
            if not handled:
                raise Undecided(
                    f"the checker has no rules for {type(node).__name__}; use a plain real symbol"
                )


def surely_needed(e: sp.Expr) -> set[Condition]:
    """The requirements without which e has no value. A branch may be unused, and 0**y or (-1)**y exist."""
    if e.is_Atom or isinstance(e, sp.Piecewise):
        return set()
    inner = set().union(*map(surely_needed, e.args))
    if e.is_Pow and not e.exp.is_Rational:
        return inner
    return inner | (set(requirements(e)) - set(requirements(*e.args)))


def _narrowing(clause: Clause) -> list[Condition]:
    """Requirements of a hypothesis that can be true without them, as "x < 0 or ln x > 1" is without x > 0."""
    needs = requirements(*(side for c in clause for side in (c.left, c.right)))
    if not needs:
        return []
    shared = set.intersection(*(surely_needed(c.left) | surely_needed(c.right) for c in clause))
    return [need for need in needs if need not in shared]


@lru_cache(maxsize=512)
def require_whole(stated: Hypotheses) -> None:
    """Proofs assume that every part of every hypothesis is defined. That must not cut points off."""
    given = hypotheses_of(tuple(clause for clause in stated if not _narrowing(clause)), symbols_of(stated))
    for clause in filter(_narrowing, stated):
        for need in requirements(*(side for c in clause for side in (c.left, c.right))):
            if need in _narrowing(clause) and not follows(need, given):
                raise Undecided(
                    f"the hypothesis {typeset.clause(clause)} is understood only where "
                    f"{typeset.condition(need)}, which the others are not shown to give"
                )
            given += single(need)


def require_real(goal: Condition) -> None:
    """A square is non-negative only if it is real, and the checker knows the range of few functions."""
    if goal.relation == "=":
        return
    for function in sp.ordered(goal.left.atoms(sp.Function) | goal.right.atoms(sp.Function)):
        reals = {x: sp.Dummy(real=True) for x in function.free_symbols if not x.is_real}
        if not isinstance(function, _UNDERSTOOD) and not function.xreplace(reals).is_real:
            raise Undecided(f"{typeset.formula(function)} is not known to be a real number")


def require_uncaptured(sides: Iterable[sp.Expr], hypotheses: Hypotheses) -> None:
    """Equalities are used by substitution, which must not reach a variable of integration or the like."""
    everything = [*sides, *(side for clause in hypotheses for c in clause for side in (c.left, c.right))]
    binders = {node for e in everything for node in e.atoms(*BINDERS)}
    if not binders:
        return
    tied = set(symbols_of(tuple(c for c in hypotheses if len(c) == 1 and c[0].relation == "=")))
    for node in sp.ordered(binders):
        for x in node.variables:
            if x.free_symbols & tied:
                raise Undecided(f"an equality involves the variable of {typeset.formula(node)}")
