"""A block's Verilog, compiled by Verilator into a library and driven through ctypes."""

import ctypes
import os
import platform
import subprocess
import sys
import weakref
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ...golden.spec.errors import VitalvoteError
from ..cache import cached
from ..conversion.convert import Module, Port
from ..conversion.rewriting import on_both_edges, skipping
from . import tools
from .columns import Columns

HARNESS, CONTEXT, IDLE_PATH = map(
    Path(__file__).with_name, ("harness.cpp", "context.h", "idle_path.h")
)
FLAGS = (
    "--cc --exe --build -j 0 -O3 --x-assign fast --x-initial fast --no-timing -Wno-fatal "
    "-fno-split --output-split 0 -CFLAGS -fno-semantic-interposition "  # nearly twice as fast
    "--prefix Vblock -CFLAGS -fPIC -LDFLAGS -shared -o block.so"
)


class Simulation:
    """One instance of a block, fresh from reset. Its state carries from each `run` to the next.

    With `verbatim` the Verilog is not rewritten for speed.
    """

    def __init__(self, module: Module, *, verbatim: bool = False) -> None:
        self.module = module
        self._library = _library(module, verbatim)
        self._bench = ctypes.c_void_p(self._library.bench_open())
        weakref.finalize(self, self._library.bench_close, self._bench)

    def run(self, inputs: Mapping[str, ArrayLike]) -> Columns:
        """One step for each row of port codes. `cycles` is added to the outputs."""
        columns = np.broadcast_arrays(*(inputs[port.name] for port in self.module.inputs))
        given = np.array(columns, dtype=np.int32)
        names = [port.name for port in self.module.outputs] + ["cycles"]
        steps = given.shape[1]
        taken = np.empty((len(names), steps), dtype=np.int32)
        finished = self._library.bench_run(
            self._bench, ctypes.c_int64(steps), given.ctypes, taken.ctypes
        )
        if finished != steps:
            raise RuntimeError(f"{self.module.name} hung at step {finished}")
        return dict(zip(names, taken, strict=True))


@cache
def _library(module: Module, verbatim: bool) -> ctypes.CDLL:
    header = port_lists(module.inputs, module.outputs) + (
        f"#define REQUEST {module.request}\n"
        f"#define BACK_TO_BACK {module.request == 'frame_valid':d}\n"
        f"#define EDGES_PER_CYCLE {2 if verbatim else 1}\n"
    )
    text = module.text if verbatim else skipping(module.text)
    library = compile_library(module.name, text, header, HARNESS, both_edges=not verbatim)
    library.bench_open.restype = ctypes.c_void_p
    library.bench_run.restype = ctypes.c_int64
    return library


def compile_library(
    name: str, verilog: str, header: str, harness: Path, *, both_edges: bool = True
) -> ctypes.CDLL:
    """The module becomes the class Vblock, and `header` the file ports.h.

    With `both_edges` it steps on each edge of its clock, so that a cycle is one evaluation.
    """

    def build(folder: Path) -> Path:
        if sys.stderr.isatty():
            print(f"Compiling {name} with Verilator (once)", file=sys.stderr)
        for file, text in files.items():
            (folder / file).write_text(text)
        make = " ".join(["OPT_FAST='-O2 -include ../idle_path.h'", *tools.MAKE_FLAGS])
        done = subprocess.run(
            [tools.verilator(), *FLAGS.split(), "-MAKEFLAGS", make, "block.v", harness.name],
            cwd=folder,
            env=os.environ | tools.verilator_environment(),
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode:
            lines = done.stderr.strip().splitlines() or ["no message"]
            cause = next((line for line in lines if "rror" in line), lines[-1])
            raise VitalvoteError(f"Verilator could not compile {name}: {cause}")
        return folder / "obj_dir" / "block.so"

    files = {"block.v": on_both_edges(verilog) if both_edges else verilog, "ports.h": header}
    files |= {path.name: path.read_text() for path in (harness, CONTEXT, IDLE_PATH)}
    ingredients = [*files.values(), FLAGS, platform.system(), platform.machine()]
    return ctypes.CDLL(str(cached("block.so", ingredients, build)))


def port_lists(inputs: list[Port], outputs: list[Port]) -> str:
    given = " ".join(f"INPUT({p.name}, {p.bits})" for p in inputs)
    taken = " ".join(f"OUTPUT({p.name}, {p.bits}, {p.signed:d})" for p in outputs)
    return f"#define INPUTS {given}\n#define OUTPUTS {taken}\n"
