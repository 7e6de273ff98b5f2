"""A block's compiled Verilog, driven through ctypes."""

import ctypes
import weakref
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..conversion.convert import Module, Port
from .build import Sources, compile_library, port_macros, rescheduled
from .columns import Columns

HARNESS = Path(__file__).with_name("harness.cpp")
ROW_BITS = 32  # a mask of alarms takes two rows, since rows of 64 bits would slow every port


class Simulation:
    """One instance of a block, fresh from reset. Its state carries from each `run` to the next.

    With `verbatim` the Verilog is compiled as it is, and need not be our own conversion's.
    """

    def __init__(self, module: Module, *, verbatim: bool = False) -> None:
        self.module = module
        self._open(compile_library(_sources(module, verbatim)))

    def _open(self, library: ctypes.CDLL) -> None:
        self._library = library
        self._library.bench_open.restype = ctypes.c_void_p
        self._library.bench_run.restype = ctypes.c_int64
        self._bench = ctypes.c_void_p(self._library.bench_open())
        weakref.finalize(self, self._library.bench_close, self._bench)

    def run(self, inputs: Mapping[str, ArrayLike]) -> Columns:
        """One step for each row of port codes. `cycles` is added to the outputs."""
        given = self._rows(inputs)
        steps = given.shape[1]
        taken = np.empty((_row_count(self.module.outputs) + 1, steps), dtype=np.int32)
        finished = self._library.bench_run(
            self._bench, ctypes.c_int64(steps), given.ctypes, taken.ctypes
        )
        if finished != steps:
            raise RuntimeError(f"{self.module.name} hung at step {finished}")
        rows, outputs = iter(taken), {}
        for port in self.module.outputs:
            row = next(rows)
            wide = port.bits > ROW_BITS
            outputs[port.name] = (
                row.view(np.uint32) | next(rows).astype(np.int64) << ROW_BITS if wide else row
            )
        return outputs | {"cycles": next(rows)}

    def _rows(self, inputs: Mapping[str, ArrayLike]) -> NDArray[np.int32]:
        columns = []
        for port in self.module.inputs:
            column = np.asarray(inputs[port.name])
            columns += (
                [column, column.astype(np.int64) >> ROW_BITS] if port.bits > ROW_BITS else [column]
            )
        return np.array(np.broadcast_arrays(*columns), dtype=np.int32)


def _row_count(ports: list[Port]) -> int:
    return sum(1 + (port.bits > ROW_BITS) for port in ports)


@cache
def _sources(module: Module, verbatim: bool) -> Sources:
    verilog, macros = (module.text, {}) if verbatim else rescheduled(module.text)
    macros |= port_macros(module.inputs, module.outputs)
    macros |= {"REQUEST": module.request, "BACK_TO_BACK": int(module.request == "frame_valid")}
    return Sources(module.name, verilog, macros, HARNESS)
