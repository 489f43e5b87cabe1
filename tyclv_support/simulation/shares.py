"""The one convention the solvers add to a model's equations."""

import sys
from collections.abc import Sequence

import sympy as sp


def _is_empty(power: sp.Pow) -> sp.Basic:
    least = sys.float_info.min ** (1 / max(1.0, -float(power.exp)) if power.exp.is_number else 1.0)
    return sp.Lt(sp.Abs(power.base, evaluate=False), least, evaluate=False)


def empty_shares_as_zero(expression: sp.Basic, states: Sequence[sp.Symbol]) -> sp.Basic:
    """Read a share such as I/(S + I) of an empty population as 0, so that a run can start from none.

    A population counts as empty once it is too small to divide by, even if it is not yet 0.
    """
    guarded = {
        power: sp.Piecewise((0, _is_empty(power)), (power, True))
        for power in expression.atoms(sp.Pow)
        if power.exp.is_negative and power.base.is_Add and set(power.base.args) <= set(states)
    }
    return expression.xreplace(guarded)
