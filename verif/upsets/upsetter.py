"""A top's Verilog, compiled so that its state can be saved, restored and upset."""

import ctypes
import re
import weakref
from collections.abc import Mapping
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...golden.spec.safety import WATCHDOG_CYCLES
from ...golden.spec.timing import TICK_FRAMES
from ..conversion.convert import Module, Port
from ..conversion.hierarchy import registers
from ..replay.build import Sources, compile_library, port_macros, rescheduled
from ..replay.columns import Columns

WATCHED = re.compile(
    r"(vote|rate|a|b)_(bpm|valid)|(vote_)?alarm|vote_fault|rate_faults|heartbeat|(safety|panel)_.*"
)


class Kind(IntEnum):
    FLIP = 0
    STUCK_AT_0 = 1
    STUCK_AT_1 = 2


class Upset(NamedTuple):
    frame: int
    cycle: int  # of that frame, from one
    register: int  # its place among `registers`
    word: int
    bit: int
    kind: Kind


class Upsetter:
    """`clean` has the watched outputs and the cycles of each frame, with no upset."""

    def __init__(self, module: Module, inputs: Mapping[str, ArrayLike]) -> None:
        self._library, self._names = library(module), [p.name for p in _watched(module)]
        self._state = registers(module.text)
        columns = np.broadcast_arrays(*(inputs[port.name] for port in module.inputs))
        self._inputs = np.stack(columns, axis=1, dtype=np.int64, casting="unsafe")
        self._outputs = np.empty((len(self._inputs), len(self._names) + 1), np.int64)
        self._bench = ctypes.c_void_p(
            self._library.upsetter_open(
                ctypes.c_int64(len(self._inputs)), self._inputs.ctypes, self._outputs.ctypes
            )
        )
        weakref.finalize(self, self._library.upsetter_close, self._bench)
        self.clean = self._columns(self._outputs)

    def trial(self, upset: Upset, frames: int) -> Columns:
        """The outputs for so many frames from the upset's own, or to the end."""
        register = self._state[upset.register]
        if upset.word >= register.words or upset.bit >= register.bits:
            raise ValueError(f"{register.name} has no bit {upset.bit} of word {upset.word}")
        outputs = self._outputs[upset.frame : upset.frame + frames].copy()
        numbers = (upset.frame, upset.frame + len(outputs), *upset[1:])
        self._library.upsetter_trial(
            self._bench, self._inputs.ctypes, outputs.ctypes, *map(ctypes.c_int64, numbers)
        )
        return self._columns(outputs)

    def _columns(self, rows: np.ndarray) -> Columns:
        return dict(zip([*self._names, "cycles"], rows.T, strict=True))


def _watched(module: Module) -> list[Port]:
    return [port for port in module.outputs if WATCHED.fullmatch(port.name)]


@cache
def library(module: Module) -> ctypes.CDLL:
    state, ports = registers(module.text), {port.name for port in module.ports("output")}
    verilog, macros = rescheduled(module.text, [register.name for register in state])
    names = [r.name if r.name in ports else f"net{number}" for number, r in enumerate(state)]
    listed = (f"REGISTER({name}, {r.words})" for name, r in zip(names, state, strict=True))
    macros |= port_macros(module.inputs, _watched(module)) | {
        "REGISTERS": " ".join(listed),
        "SNAPSHOT_FRAMES": TICK_FRAMES,
        "HUNG_CYCLES": 2 * WATCHDOG_CYCLES,
    }
    harness = Path(__file__).with_name("upsetter.cpp")
    compiled = compile_library(Sources(module.name, verilog, macros, harness))
    compiled.upsetter_open.restype = ctypes.c_void_p
    return compiled
