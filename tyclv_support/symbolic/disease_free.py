"""A model where there is no infection: its coefficients to first order, and the states that they follow."""

from collections.abc import Iterable
from functools import cache

import sympy as sp
from sympy.core.relational import Relational

from ..errors import InputError
from ..models.base import Model
from .derivatives import jacobian

States = tuple[sp.Symbol, ...]


@cache
def without_infection(model: Model) -> dict[sp.Symbol, sp.Expr]:
    """The infected classes are zero, so the one uninfected member of a conserved total is that total."""
    model.disease_free_state()
    healthy = dict.fromkeys(model.infected, sp.S.Zero)
    for total, group in model.totals.items():
        if len(members := [x for x in group if x not in model.infected]) == 1:
            healthy[members[0]] = total
    return healthy


def first_order(model: Model, coefficient: sp.Expr) -> list[sp.Expr]:
    """Its slope in each infected class without infection: from above, unless the class is signed."""
    healthy, infected = without_infection(model), list(model.infected)
    c, slopes = coefficient, []
    if not (plain := c.is_rational_function(*infected) is True):
        infected = [y if model.is_signed(y) else sp.Dummy(positive=True) for y in infected]
        c = c.xreplace(dict(zip(model.infected, infected, strict=True)))
        healthy = healthy | dict.fromkeys(infected, sp.S.Zero)
    for slope in jacobian([c], infected):
        corners = [step.args[0] for step in slope.atoms(sp.Heaviside)]
        corners += [test.lhs - test.rhs for test in slope.atoms(Relational)]
        slopes.append((slope if plain else sp.powsimp(slope, combine="exp")).xreplace(healthy))
        if slopes[-1].has(sp.nan, sp.zoo, sp.oo, -sp.oo) or any(
            corner.has(*infected) and corner.xreplace(healthy) == 0 for corner in corners
        ):
            raise InputError(
                f"model {model.name}: {coefficient} has no finite derivative where there is no infection, "
                "so a small infection obeys no linear equation"
            )
    return slopes


@cache
def infection_rates(model: Model) -> tuple[sp.Matrix, sp.Matrix]:
    """The matrix of the linearised infected classes, and its part F that is new infection."""
    drift = [model.drift[model.states.index(y)] for y in model.infected]
    new = [model.new_infections.get(y, sp.S.Zero) for y in model.infected]
    A, F = (sp.ImmutableMatrix([first_order(model, c) for c in column]) for column in (drift, new))
    return A, F


def healthy_drift(model: Model, states: Iterable[sp.Symbol]) -> sp.Matrix:
    drift = [model.drift[model.states.index(x)] for x in states]
    return sp.ImmutableMatrix(len(drift), 1, drift).xreplace(without_infection(model))


def noise_on(model: Model, x: sp.Symbol) -> list[sp.Expr]:
    """The coefficient of each Brownian motion, then the typical effect of each kind of jump."""
    j = model.states.index(x)
    return [*model.diffusion.row(j), *(sp.sqrt(jump.rate) * jump.size[j] for jump in model.jumps)]


def behind(model: Model, expressions: Iterable[sp.Basic], noise: bool = False) -> States:
    """The uninfected states in these expressions, those in their equations, and so on."""
    found: set[sp.Symbol] = set()
    while new := sp.Tuple(*expressions).free_symbols & (set(model.states) - set(model.infected) - found):
        found |= new
        noises = [g.xreplace(without_infection(model)) for x in new if noise for g in noise_on(model, x)]
        expressions = [*healthy_drift(model, new), *noises]
    return tuple(x for x in model.states if x in found)


@cache
def drivers(model: Model, noise: bool = False) -> States:
    """The uninfected states on which a small infection depends: through its drift, or its noise too."""
    noises = [s for y in model.infected if noise for g in noise_on(model, y) for s in first_order(model, g)]
    return behind(model, [*infection_rates(model), *noises], noise)


@cache
def require_rest(model: Model, states: States) -> None:
    """Refuse a ``disease_free`` at which these states move, except to feed an inflow of infection."""
    at_start = model.disease_free_state()
    drift = healthy_drift(model, states)
    # A symbol such as S_0 that the equations do not have leaves the equilibrium to the scenario.
    known = model.spelled_out(model.drift).free_symbols | set(model.totals)
    if any(model.spelled_out(at_start[x]).free_symbols - known for x in states):
        return

    def vanishes(e: sp.Expr) -> bool:
        e = sp.nsimplify(model.spelled_out(e.xreplace(at_start)), rational=True, tolerance=1e-12)
        return sp.cancel(e) == 0 or sp.simplify(e) == 0

    moving = [(x, f) for x, f in zip(states, drift, strict=True) if not vanishes(f)]
    if moving and not (
        len(moving) == 1 and vanishes(moving[0][1] + sum(healthy_drift(model, model.infected)))
    ):
        x, f = moving[0]
        raise InputError(
            f"model {model.name}: disease_free is no equilibrium, since the drift of {x} is "
            f"{f.xreplace(at_start)} there, so R0 has no formula. For periodic forcing, pass a scenario."
        )
