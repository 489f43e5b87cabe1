"""Values at a point, by interval arithmetic with outward rounding."""

from collections.abc import Mapping
from functools import reduce
from typing import Any

import mpmath
import sympy as sp
from mpmath.ctx_iv import MPIntervalContext
from mpmath.libmp import to_rational

from .conditions import MOST_BITS, TOO_BIG, Undecided

Values = Mapping[sp.Symbol, sp.Expr]

_iv = MPIntervalContext()
_iv.dps = 60
_FUNCTIONS = {sp.exp: _iv.exp, sp.sin: _iv.sin, sp.cos: _iv.cos, sp.Abs: abs}


def _moderate(x: Any) -> Any:
    if not abs(x).b < _iv.mpf(2) ** MOST_BITS:
        raise Undecided(TOO_BIG)
    return x


def interval(x: sp.Expr, point: Values) -> Any:
    if x in point:
        return interval(point[x], {})
    if x.is_Rational:
        return _iv.mpf(x.p) / x.q
    if x in (sp.pi, sp.E):
        return +(_iv.pi if x == sp.pi else _iv.e)
    if not (x.is_Add or x.is_Mul or x.is_Pow or x.func in (sp.log, *_FUNCTIONS)):
        raise Undecided(f"{x.func.__name__} cannot be evaluated exactly")
    parts = [interval(part, point) for part in x.args]
    if x.is_Add or x.is_Mul:
        return reduce(lambda a, b: a + b if x.is_Add else a * b, parts)
    if x.func in _FUNCTIONS:
        return _FUNCTIONS[x.func](_moderate(parts[0]))
    if x.is_Pow and x.exp.is_Integer and (x.exp > 0 or 0 not in parts[0]):
        return parts[0] ** int(x.exp)
    if not parts[0].a > 0:
        raise Undecided("a root, power or logarithm cannot be bounded")
    return _iv.exp(_moderate(parts[1] * _iv.log(parts[0]))) if x.is_Pow else _iv.log(parts[0])


def strict_sign(x: sp.Expr, point: Values) -> int | None:
    """1 or -1 where the interval settles it."""
    try:
        value = interval(x, point)
    except Undecided:
        return None
    return 1 if value.a > 0 else -1 if value.b < 0 else None


def enclosure(number: sp.Expr) -> tuple[sp.Rational, sp.Rational]:
    """Rational bounds on a constant."""
    value = _moderate(interval(number, {}))
    if 0 < abs(value).b < _iv.mpf(2) ** -MOST_BITS:
        return -(sp.S.Half**MOST_BITS), sp.S.Half**MOST_BITS
    low, high = (sp.Rational(*to_rational(end)) for end in value._mpi_)
    return low, high


def six_digits(e: sp.Expr, point: Values) -> str:
    """In TeX, for a value too large or small to write exactly."""
    digits, _, exponent = mpmath.nstr(mpmath.mpf(interval(e, point).mid), 6).partition("e")
    return rf"{digits}\ldots" + (rf" \cdot 10^{{{int(exponent)}}}" if exponent else "")
