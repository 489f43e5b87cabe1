"""The periods with which expressions depend on time."""

from collections.abc import Iterable

import sympy as sp

from .derivatives import with_floors

_TURNS = {sp.sin: 2 * sp.pi, sp.cos: 2 * sp.pi, sp.tan: sp.pi, sp.floor: sp.S.One}


def periods_in(expressions: Iterable[sp.Expr], time: sp.Symbol) -> list[float] | None:
    """The period of each sine, cosine and sawtooth, or None if time also enters in some other way."""
    periods: list[float] = []

    def without_waves(e: sp.Basic) -> sp.Basic:
        if e.is_Atom or not e.has(time):
            return e
        args = [without_waves(part) for part in e.args]
        if e.is_Relational:
            return e.func(sp.expand(args[0] - args[1]), 0)
        if e.func in _TURNS and (speed := sp.expand(args[0]).diff(time)).is_number and speed != 0:
            periods.append(abs(float(_TURNS[e.func] / speed)))
            wave = sp.Dummy(real=True)
            return args[0] - wave if e.func is sp.floor else wave
        rebuilt = e.func(*args)
        return sp.expand_mul(rebuilt) if e.is_Add and rebuilt.has(time) else rebuilt

    # In exact arithmetic, so that t - 30 floor(t/30) leaves no trace of t.
    exact = [e.xreplace({x: sp.Rational(repr(float(x))) for x in e.atoms(sp.Float)}) for e in expressions]
    left = [without_waves(with_floors(e)) for e in exact]
    return None if any(e.has(time) for e in left) else sorted(set(periods))
