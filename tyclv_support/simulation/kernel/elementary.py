"""exp, log, sine and cosine as branch-free polynomials: a call to the C library would not vectorise.

The coefficients are Chebyshev fits made here in 40 digits. Each function is within a few units in the last
place of the library's.
"""

import math
from collections.abc import Callable
from typing import Any

import mpmath
import numpy as np
from numba import types

from .bits import as_bits, as_float, inlined, intrinsic, select
from .layout import LANES


def _fit(function: Callable[[Any], Any], low: float, high: float, terms: int) -> Any:
    """The polynomial nearest to a function, as a compiled function of one float."""
    with mpmath.workdps(40):
        coefficients = [float(c) for c in mpmath.chebyfit(function, [low, high], terms)]

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        def horner(highest_first: list[Any], x: Any) -> Any:
            total, *rest = highest_first
            for c in rest:
                total = builder.fadd(builder.fmul(total, x, flags=["contract"]), c, flags=["contract"])
            return total

        # Even and odd powers as two chains, which the processor runs side by side.
        c = [context.get_constant(types.float64, value) for value in reversed(coefficients)]
        square = builder.fmul(args[0], args[0])
        return horner([horner(c[1::2][::-1], square), horner(c[::2][::-1], square)], args[0])

    return intrinsic(lambda _, x: (types.float64(types.float64), emit))


LN2 = math.log(2)
with mpmath.workdps(40):
    _LN2_HEAD = math.floor(LN2 * 2**32) / 2**32  # k times this is exact
    _LN2_TAIL = float(mpmath.log(2) - _LN2_HEAD)
_ROUNDER = 1.5 * 2**52 + 1023  # adding it leaves round(x) + 1023 in the low bits
_ONE = np.float64(1).view(np.uint64)
_ROOT_HALF = np.float64(math.sqrt(0.5)).view(np.uint64)
_TWO_52 = np.float64(2**52).view(np.uint64)
_MANTISSA = np.uint64(2**52 - 1)
_52 = np.uint64(52)

_phi_tail = _fit(lambda r: mpmath.hyp1f1(1, 3, r) / 2, -LN2 / 2, LN2 / 2, 10)  # (e^r - 1 - r)/r^2
_log_tail = _fit(lambda w: 2 * mpmath.hyp2f1(1, 1.5, 2.5, w) / 3, 0, (3 - math.sqrt(8)) ** 2, 7)
_sin_tail = _fit(lambda w: -mpmath.hyper([1], [2, 2.5], -w / 4) / 6, 0, (math.pi / 4) ** 2, 6)
_cos_tail = _fit(lambda w: -mpmath.hyper([1], [1.5, 2], -w / 4) / 2, 0, (math.pi / 4) ** 2, 7)


#: Within this distance of zero, exp and phi need no range reduction, and the short forms give the same bits.
NEAR_ZERO = 0.34


@inlined
def phi_near_zero(z: float) -> float:
    return 1.0 + z * _phi_tail(z)


@inlined
def exp_near_zero(z: float) -> float:
    return 1.0 + z * phi_near_zero(z)


@inlined
def _reduce(z: float) -> tuple[float, float, float]:
    """(2^k, r, (e^r - 1)/r) with z = k ln 2 + r. At the two limits 2^k is 0 and infinity."""
    z = select(z < -709.0, -709.0, z)
    z = select(z > 710.0, 710.0, z)
    shifted = z * (1 / LN2) + _ROUNDER
    k = shifted - _ROUNDER
    r = (z - k * _LN2_HEAD) - k * _LN2_TAIL
    return as_float(as_bits(shifted) << _52), r, phi_near_zero(r)


@inlined
def exp(z: float) -> float:
    scale, r, ratio = _reduce(z)
    return scale * (1.0 + r * ratio)


@inlined
def phi(z: float) -> float:
    """(e^z - 1)/z. Near zero it is the polynomial itself, so nothing cancels and nothing is divided by z."""
    scale, r, ratio = _reduce(z)
    return select(scale == 1.0, ratio, (scale * (r * ratio) + (scale - 1.0)) / z)


@inlined
def _is_near_zero(work: Any, row: int) -> bool:
    far = np.uint64(0)
    for i in range(LANES):
        far |= as_bits(NEAR_ZERO - abs(work[row + i]))
    return not far >> np.uint64(63)


@inlined
def exp_of_row(work: Any, row: int) -> None:
    """In place, for the row of ``work`` that starts at this cell."""
    if _is_near_zero(work, row):
        for i in range(LANES):
            work[row + i] = exp_near_zero(work[row + i])
    else:
        for i in range(LANES):
            work[row + i] = exp(work[row + i])


@inlined
def exp_and_phi_of_row(work: Any, row: int) -> None:
    """exp in place, and phi in the next row."""
    if _is_near_zero(work, row):
        for i in range(LANES):
            z = work[row + i]
            work[row + i], work[row + LANES + i] = exp_near_zero(z), phi_near_zero(z)
    else:
        for i in range(LANES):
            z = work[row + i]
            work[row + i], work[row + LANES + i] = exp(z), phi(z)


@inlined
def log(x: float) -> float:
    """ln x for a positive, finite, normal x."""
    shifted = as_bits(x) + (_ONE - _ROOT_HALF)
    k = as_float((shifted >> _52) | _TWO_52) - (2.0**52 + 1023)
    m = as_float((shifted & _MANTISSA) + _ROOT_HALF)  # x = 2^k m, with m within a factor sqrt(2) of 1
    s = (m - 1.0) / (m + 1.0)
    return k * LN2 + s * (2.0 + s * s * _log_tail(s * s))


@inlined
def cos_sin_of_double(x: float) -> tuple[float, float]:
    """(cos 2x, sin 2x) for |x| <= pi/4."""
    w = x * x
    sine, cosine = x + x * w * _sin_tail(w), 1.0 + w * _cos_tail(w)
    twice_sine = sine + sine
    return 1.0 - twice_sine * sine, twice_sine * cosine
