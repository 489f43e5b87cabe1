"""Compiling a kernel's source with numba. Imported only when the cache has no copy."""

import math
from typing import Any

import llvmlite.binding as llvm
from numba import cfunc, config, types

from ...errors import InputError
from . import bits, draws, elementary
from .machine import ENTRY, Code, target_machine

# What LLVM itself may call in place of an instruction, without declaring it.
_LIBRARY = (
    "pow",
    "exp",
    "exp2",
    "log",
    "sin",
    "cos",
    "sincos",
    "tanh",
    "sqrt",
    "floor",
    "fmod",
    "fma",
    "memcpy",
    "memmove",
    "memset",
)
_DOUBLES = types.CPointer(types.float64)
_SIGNATURE = types.int64(
    _DOUBLES,
    types.CPointer(types.uint64),
    _DOUBLES,
    _DOUBLES,
    types.CPointer(types.int64),
    _DOUBLES,
    *[types.int64] * 6,
)


def optimised_module(text: str) -> llvm.ModuleRef:
    if config.DISABLE_JIT:  # type: ignore[attr-defined]
        raise InputError("NUMBA_DISABLE_JIT is set, and the model cannot run without being compiled")
    namespace: dict[str, Any] = {
        "math": math,
        "uint64": types.uint64,
        **vars(bits),
        **vars(elementary),
        **vars(draws),
    }
    exec(text, namespace)  # the text is source.py's own; see expressions.Program
    function = cfunc(_SIGNATURE, **bits.OPTIONS)(namespace["advance"])
    module = llvm.parse_assembly(function.inspect_llvm())
    module.get_function(function.native_name).name = ENTRY
    return module


def object_code(text: str) -> Code:
    """Machine code that, under numba's default settings, loads later without numba or this source."""
    module = optimised_module(text)
    declared = [value.name for value in (*module.functions, *module.global_variables) if value.is_declaration]
    code = target_machine().emit_object(module)
    return Code(code, [name for name in (*declared, *_LIBRARY) if name.encode() + b"\0" in code])
