"""The processor that kernels are built for, and loading their machine code."""

import ctypes
import os
from functools import cache

import llvmlite.binding as llvm

ENTRY = "tyclv_advance"
_PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 6, *[ctypes.c_int64] * 6)


@cache
def processor() -> tuple[str, str]:
    """Its name and instruction sets. numba's own variables for naming another are respected."""
    name = os.environ.get("NUMBA_CPU_NAME")
    if name == "generic":
        return name, os.environ.get("NUMBA_CPU_FEATURES", "")
    features = os.environ.get("NUMBA_CPU_FEATURES", llvm.get_host_cpu_features().flatten())
    return name or llvm.get_host_cpu_name(), features


def target_machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(cpu=name, features=features, opt=3, jit=True)


class Kernel:
    """Loaded code. ``advance`` has the arguments of source.py, arrays as addresses, and frees the GIL."""

    def __init__(self, code: bytes) -> None:
        # A long kernel keeps numba's code for reporting exceptions, though it raises none. Without numba
        # these names are unknown, and then no call is linked, not even one to pow or log.
        for name in ("numba_gil_ensure", "numba_gil_release"):
            if not llvm.address_of_symbol(name):
                llvm.add_symbol(name, ctypes.cast(ctypes.CDLL(None).abort, ctypes.c_void_p).value)
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        self.advance = _PROTOTYPE(self._engine.get_function_address(ENTRY))
