"""The equation that a very small infection obeys."""

from dataclasses import replace
from functools import cache

import sympy as sp

from ..models.base import Jump, Model


@cache
def linearise(model: Model) -> Model:
    """The infected classes to first order, while the others follow their own equations without infection.

    Any inflow of infection from outside is of order zero, and is left out.
    """
    model.disease_free_state()
    healthy = dict.fromkeys(model.infected, sp.S.Zero)
    # Without infection, the one uninfected member of a conserved total is that total.
    for total, group in model.totals.items():
        if len(members := [x for x in group if x not in model.infected]) == 1:
            healthy[members[0]] = total

    def leading_order(coefficients: sp.Matrix) -> sp.Matrix:
        def entry(j: int, k: int) -> sp.Expr:
            c = coefficients[j, k]
            if model.states[j] in model.infected:
                return sum(c.diff(y).xreplace(healthy) * y for y in model.infected)
            return c.xreplace(healthy)

        return sp.Matrix(*coefficients.shape, entry)

    return replace(
        model,
        name=f"{model.name}, linearised",
        drift=leading_order(model.drift),
        diffusion=leading_order(model.diffusion),
        jumps=[Jump(jump.rate, leading_order(sp.Matrix(jump.size))) for jump in model.jumps],
        new_infections={},
        totals={},
        thresholds={},
    )
