"""Time-stepping schemes. Each file turns a model into the sympy formula of one step."""

import sympy as sp

from ...models.base import Model
from . import euler_maruyama, positive, steklov, strang
from .noise_step import Stage

_STEPS = {"euler-maruyama": euler_maruyama.step, "steklov": steklov.step, "positive": positive.step}
WEAK_ORDER = dict.fromkeys(_STEPS, 1) | {"strang": 2}


def stages(model: Model, scheme: str, h: sp.Symbol, dW: sp.Matrix) -> list[Stage]:
    """One step of length h with the Brownian increments dW, as assignments. The last gives every state."""
    if scheme == "strang":
        return strang.stages(model, h, dW)
    return [dict(zip(model.states, _STEPS[scheme](model, h, dW), strict=True))]


def one_step(model: Model, scheme: str, h: sp.Symbol, dW: sp.Matrix) -> list[sp.Expr]:
    """The next state, in terms of the present one."""
    known: Stage = {}
    for stage in stages(model, scheme, h, dW):
        known |= {x: e.xreplace(known) for x, e in stage.items()}
    return [known[x] for x in model.states]
