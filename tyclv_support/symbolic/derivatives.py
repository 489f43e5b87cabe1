"""Derivatives of coefficients that may have corners and steps."""

from collections.abc import Sequence

import sympy as sp


class _Stairs(sp.Function):
    """``floor``, with the derivative that it has between its steps."""

    is_real = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.S.Zero


def with_floors(expression: sp.Basic) -> sp.Basic:
    """The same expression, with Mod, frac and ceiling written by floor."""
    expression = expression.replace(sp.Mod, lambda a, b: a - b * sp.floor(a / b))
    return expression.replace(sp.frac, lambda a: a - sp.floor(a)).replace(sp.ceiling, lambda a: -sp.floor(-a))


def jacobian(column: Sequence[sp.Expr], variables: Sequence[sp.Symbol]) -> sp.Matrix:
    """The Jacobian away from any step. Every symbol is taken to be real, whatever its assumptions."""

    def derivative(j: int, k: int) -> sp.Expr:
        f, x = sp.sympify(column[j]), variables[k]
        if not f.has(sp.Abs, sp.sign, sp.Heaviside, sp.Max, sp.Min, sp.floor, sp.ceiling, sp.frac, sp.Mod):
            return f.diff(x)
        real = {s: sp.Dummy(real=True) for s in f.free_symbols | {x} if not s.is_real}
        f = with_floors(f.xreplace(real)).replace(sp.floor, _Stairs)
        f = f.replace(sp.sign, lambda a: 2 * sp.Heaviside(a) - 1).replace(sp.Abs, lambda a: sp.Max(a, -a))
        slope = f.diff(real.get(x, x)).replace(sp.DiracDelta, lambda *_: sp.S.Zero).replace(_Stairs, sp.floor)
        return slope.xreplace({dummy: s for s, dummy in real.items()})

    return sp.ImmutableMatrix(len(column), len(variables), derivative)
