"""Processor-level operations that numba does not expose."""

import platform
from typing import Any

from llvmlite import ir
from numba import extending, njit, types
from numba.core import cgutils

from .layout import LANES

# The stubs give an intrinsic its typing function's arguments, which are not the caller's.
intrinsic: Any = extending.intrinsic

#: Fused multiply-adds are allowed; nothing else of "fast math" is, so NaN and infinity stay detectable.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}
_NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
inlined: Any = njit(forceinline=True, **OPTIONS, **_NO_WRAPPERS)

_X86 = platform.machine().lower() in ("x86_64", "amd64")
_ARM = platform.machine().lower() in ("aarch64", "arm64")
#: The control bits that treat numbers below 2.2e-308 as zero. Many x86 processors take a hundred cycles over
#: such a number, and a decaying infection ends among them. ARM does the same so that the two agree.
FLUSH_SUBNORMALS = 1 << 24 if _ARM else 0x8040


@intrinsic
def as_float(_: Any, word: Any) -> Any:
    return types.float64(types.uint64), lambda _, builder, __, args: builder.bitcast(args[0], ir.DoubleType())


@intrinsic
def as_bits(_: Any, number: Any) -> Any:
    return types.uint64(types.float64), lambda _, builder, __, args: builder.bitcast(args[0], ir.IntType(64))


@intrinsic
def select(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """A choice without a branch, which would stop a loop from vectorising."""
    signature = types.float64(types.boolean, types.float64, types.float64)
    return signature, lambda _, builder, __, args: builder.select(*args)


@intrinsic
def copy_rows(
    _: Any, array: Any, source: Any, source_stride: Any, target: Any, target_stride: Any, rows: Any
) -> Any:
    """Within one array of 64-bit cells, copy rows of one block, given where they start and their spacing."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        with cgutils.for_range(builder, args[5]) as row:
            origin, destination = (
                builder.gep(args[0], [builder.add(start, builder.mul(row.index, stride))])
                for start, stride in (args[1:3], args[3:5])
            )
            cgutils.raw_memcpy(builder, destination, origin, ir.IntType(64)(LANES), 8, align=64)
        return context.get_dummy_value()

    return types.none(array, *[types.int64] * 5), emit


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


@intrinsic
def float_mode(_: Any) -> Any:
    def emit(_: Any, builder: Any, *__: Any) -> Any:
        if _ARM:
            return builder.trunc(_call(builder, "llvm.aarch64.get.fpcr", ir.IntType(64)), ir.IntType(32))
        slot = cgutils.alloca_once_value(builder, ir.IntType(32)(0))
        if _X86:
            _call(builder, "llvm.x86.sse.stmxcsr", ir.VoidType(), builder.bitcast(slot, cgutils.voidptr_t))
        return builder.load(slot)

    return types.uint32(), emit


@intrinsic
def set_float_mode(_: Any, mode: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        if _ARM:
            _call(builder, "llvm.aarch64.set.fpcr", ir.VoidType(), builder.zext(args[0], ir.IntType(64)))
        elif _X86:
            slot = cgutils.alloca_once_value(builder, args[0])
            _call(builder, "llvm.x86.sse.ldmxcsr", ir.VoidType(), builder.bitcast(slot, cgutils.voidptr_t))
        return args[0]

    return types.uint32(types.uint32), emit
