"""Where a drift changes abruptly: its switches, and the places where it may hide a narrow pulse."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import sympy as sp

from .derivatives import with_floors

_STEEP_POWER = 4


@dataclass(frozen=True)
class Switch:
    """``mode`` stands for the sign of ``guard``, or for its floor. A guard may use earlier modes."""

    mode: sp.Symbol
    guard: sp.Expr
    is_floor: bool


def freeze_switches(
    drift: Sequence[sp.Expr], states: Sequence[sp.Symbol]
) -> tuple[list[sp.Expr], list[Switch]]:
    """The drift in terms of modes. While they keep their values, it is smooth in the states."""
    switches: dict[tuple[sp.Expr, bool], Switch] = {}

    def mode(guard: sp.Expr, is_floor: bool = False) -> sp.Expr:
        if not guard.has(*states):
            return sp.floor(guard) if is_floor else sp.sign(guard)
        if not is_floor and guard.could_extract_minus_sign() and not (-guard).could_extract_minus_sign():
            return -mode(-guard)
        new = Switch(sp.Symbol(f"mode {len(switches)}", real=True), guard, is_floor)
        return switches.setdefault((guard, is_floor), new).mode

    def frozen(e: sp.Basic) -> sp.Basic:
        if e.is_Atom or not e.has(*states):
            return e
        args = [frozen(part) for part in e.args]
        if e.is_Relational:
            return e.func(mode(args[0] - args[1]), 0)
        if isinstance(e, sp.floor | sp.sign):
            return mode(args[0], isinstance(e, sp.floor))
        if isinstance(e, sp.Abs):
            return mode(args[0]) * args[0]
        if isinstance(e, sp.Heaviside):
            return sp.Piecewise((1, mode(args[0]) > 0), (0, mode(args[0]) < 0), (args[1], True))
        if isinstance(e, sp.Max | sp.Min):
            wins = sp.Gt if isinstance(e, sp.Max) else sp.Lt
            return reduce(lambda a, b: sp.Piecewise((a, wins(mode(a - b), 0)), (b, True)), args)
        return e.func(*args)

    return [frozen(with_floors(f)) for f in drift], list(switches.values())


def pulse_arguments(expressions: Sequence[sp.Expr], states: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """The arguments of exp, tanh, high powers and the like, scaled so that a change of 1 matters.

    Such a function can be flat to rounding error except near a zero or an extremum of its argument.
    """
    found = []
    for e in sp.ordered(sp.Tuple(*expressions).atoms(sp.Function, sp.Pow)):
        if e.is_Pow and e.exp.has(*states):
            found.append(e.exp * sp.log(e.base))
        elif e.is_Pow and not e.base.is_Symbol and not (e.exp.is_number and abs(e.exp) < _STEEP_POWER):
            found.append(e.exp * e.base)
        elif not e.is_Pow and not isinstance(e, sp.Piecewise | sp.sin | sp.cos | sp.log):
            found += [part for part in e.args if isinstance(part, sp.Expr)]
    return [argument for argument in dict.fromkeys(found) if argument.has(*states)]
