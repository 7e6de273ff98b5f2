"""A block compiled with its mutants, or with coverage counters, and driven through ctypes."""

import ctypes
import os
import platform
import subprocess
import weakref
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Ints
from ..cache import cached
from ..conversion.convert import Module
from ..replay import tools

HARNESS = Path(__file__).with_name("harness.cpp")
CONTEXT = Path(tools.__file__).with_name("context.h")
FLAGS = (
    "--cc --exe --build --x-assign 0 --x-initial 0 --no-timing -Wno-fatal --output-split 0 "
    "--prefix Vblock -CFLAGS -fPIC -LDFLAGS -shared -o block.so"
)
LONGEST_STEP = 20_000  # cycles


def build(module: Module, text: str, *, coverage: bool = False) -> ctypes.CDLL:
    """`text` has the ports of `module`, and unless it is for `coverage`, an input `mutant`."""
    inputs = " ".join(f"INPUT({p.name}, {p.bits})" for p in module.inputs)
    outputs = " ".join(f"OUTPUT({p.name}, {p.bits}, {p.signed:d})" for p in module.outputs)
    macros = {"REQUEST": module.request, "MUTATED": int(not coverage)}
    macros |= {"INPUTS": inputs, "OUTPUTS": outputs}
    files = {
        "block.v": text,
        "harness.cpp": HARNESS.read_text(),
        CONTEXT.name: CONTEXT.read_text(),
        "ports.h": "".join(f"#define {name} {value}\n" for name, value in macros.items()),
    }
    flags = [*FLAGS.split(), *["--coverage-line", "--coverage-toggle"] * coverage]
    flags += ["-MAKEFLAGS", " ".join(["OPT_FAST=-Og", *tools.MAKE_FLAGS])]

    def compile_in(folder: Path) -> Path:
        for name, content in files.items():
            (folder / name).write_text(content)
        done = subprocess.run(
            [tools.verilator(), *flags, "block.v", "harness.cpp"],
            cwd=folder,
            env=os.environ | tools.verilator_environment() | {"TMPDIR": str(folder)},
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode:
            cause = next((line for line in done.stderr.splitlines() if "rror" in line), "")
            raise VitalvoteError(f"Verilator could not compile {module.name}: {cause}")
        return folder / "obj_dir" / "block.so"

    ingredients = [*files.values(), *flags, platform.system(), platform.machine()]
    library = ctypes.CDLL(str(cached("adequacy.so", ingredients, compile_in)))
    library.bench_open.restype = ctypes.c_void_p
    library.bench_run.restype = ctypes.c_int64
    return library


class Model:
    """One instance, all zeros and not yet reset. Mutant 0 is the block as it was converted."""

    def __init__(self, module: Module, library: ctypes.CDLL, mutant: int = 0) -> None:
        self.module, self._library = module, library
        self._bench = ctypes.c_void_p(library.bench_open(mutant))
        self._outputs = len(module.outputs)
        weakref.finalize(self, library.bench_close, self._bench)

    def drive(self, row: Sequence[int]) -> None:
        self._library.bench_drive(self._bench, np.array(row, np.int64).ctypes, ctypes.c_int64(1))

    def read(self) -> list[int]:
        row = np.empty(self._outputs, np.int64)
        self._library.bench_read(self._bench, row.ctypes, ctypes.c_int64(1))
        return row.tolist()

    @property
    def done(self) -> bool:
        return bool(self._library.bench_done(self._bench))

    def cycles(self, count: int, *, rst: bool = False, request: bool = False) -> None:
        self._library.bench_cycles(self._bench, count, rst, request)

    def run(self, inputs: Ints) -> Ints:
        """A row for each input port in; a row for each output out, then one of cycles."""
        inputs, steps = np.ascontiguousarray(inputs, np.int64), inputs.shape[1]
        got = np.empty((self._outputs + 1, steps), np.int64)
        arrays = (inputs.ctypes, got.ctypes, got[-1].ctypes)
        finished = self._library.bench_run(
            self._bench, ctypes.c_int64(steps), *arrays, LONGEST_STEP
        )
        if finished != steps:
            raise AssertionError("done never came")
        return got

    def save_coverage(self, path: Path) -> None:
        self._library.bench_save(self._bench, bytes(path))
