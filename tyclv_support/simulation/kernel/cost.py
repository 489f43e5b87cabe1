"""Floating-point operations in one step of one path: a measure of cost that is the same on every machine."""

import ast

import sympy as sp

from ...errors import InputError
from ...models.base import Model
from ..schemes import stages
from ..schemes.steklov import Exp, Phi
from .expressions import Program

#: The polynomials of elementary.py and the transform of draws.py. A test recounts them in the compiled code.
PHI, EXP_FROM_PHI, NORMAL_PAIR = 21, 2, 64


def operations_per_step(model: Model, scheme: str) -> int:
    """Additions, multiplications, divisions and roots count one each; exponentials take their short form.

    Work on constants alone, integer work, comparisons and memory traffic are left out.
    """
    if model.jumps:
        raise InputError(f"model {model.name}: with jumps, the work in a step is random")
    h, dW = sp.Dummy(), sp.Matrix([sp.Dummy() for _ in range(model.diffusion.cols)])
    variables = [*model.states, *dW]
    program = Program(dict.fromkeys((h, *model.constants), "constant"))
    operations = NORMAL_PAIR * ((len(dW) + 1) // 2)
    for stage in stages(model, scheme, h, dW):
        outputs = {f"y{j}": y for j, y in enumerate(stage.values())}
        lines = program.body(dict.fromkeys(variables, "variable"), outputs)
        operations += sum(isinstance(node, ast.BinOp) for node in ast.walk(ast.parse("\n".join(lines))))
        calls = [call for call in sp.Tuple(*stage.values()).atoms(Exp, Phi) if call.has(*variables)]
        polynomials = len({call.args for call in calls})  # Exp and Phi of one argument share theirs
        operations += PHI * polynomials + EXP_FROM_PHI * sum(isinstance(call, Exp) for call in calls)
        variables += stage
    return operations
