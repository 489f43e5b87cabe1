"""The value of a sympy expression, given its symbols' values by name."""

import builtins
import functools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from sympy.printing.codeprinter import PrintMethodNotImplementedError
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.pycode import PythonCodePrinter

from ..errors import InputError

_MODULES = {"builtins": builtins, "functools": functools, "math": math, "mpmath": mpmath, "numpy": np}


def as_function(
    names: Sequence[str], expression: sp.Basic | list[sp.Expr], printer: type = NumPyPrinter
) -> Callable[..., Any]:
    """A function of the symbols with these names, in this order.

    Unlike ``sympy.lambdify`` it writes no name into the code, where ``e`` or ``exp`` would hide a constant or
    a function. Renaming the symbols first would do that too, but reorders sums, and so changes last digits.
    """
    slots = {name: f"v{j}" for j, name in enumerate(names)}

    def slot(_: Any, symbol: sp.Symbol) -> str:
        return slots[symbol.name]

    def in_full(_: Any, number: sp.Float) -> str:
        fits = not number or 1e-300 < abs(number) < 1e300
        return repr(float(number)) if fits else "math.exp(1e3)"  # it overflows, as the number would

    methods: dict[str, Any] = {"_print_Symbol": slot, "_print_Dummy": slot}
    if printer is PythonCodePrinter:
        methods["_print_Float"] = in_full
    writer = type("Writer", (printer,), methods)({"strict": True})
    try:
        listed = isinstance(expression, list)
        code = f"[{', '.join(map(writer.doprint, expression))}]" if listed else writer.doprint(expression)
    except (PrintMethodNotImplementedError, ValueError) as error:
        cause = str(error).splitlines()[0].rpartition(": ")[2]
        raise InputError(f"{expression} cannot be evaluated as a number, because of {cause}") from None
    return eval(f"lambda {', '.join(slots.values())}: {code}", dict(_MODULES))


@functools.lru_cache(maxsize=1024)
def _numeric(expression: sp.Basic) -> tuple[list[str], Any]:
    names = sorted({s.name for s in expression.free_symbols})
    return names, as_function(names, expression)


def evaluate_at(expression: sp.Basic, values: Mapping[str, Any]) -> Any:
    names, function = _numeric(sp.sympify(expression, strict=True))
    if missing := [name for name in names if name not in values]:
        raise InputError(f"no value for {', '.join(missing)} in {expression}")
    with np.errstate(all="ignore"):
        result = np.asarray(function(*(np.asarray(values[name], dtype=float) for name in names)))
    result = result if result.dtype == bool else result.astype(float)
    return result.item() if result.ndim == 0 else result
