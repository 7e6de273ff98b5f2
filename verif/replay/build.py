"""Verilog and a C++ harness, compiled by Verilator into a library that is kept in the cache."""

import ctypes
import json
import os
import platform
import subprocess
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from ...golden.spec.errors import VitalvoteError
from ..cache import cached, say_building
from ..conversion.convert import Port
from ..conversion.rewriting import flattened
from . import tools
from .events.tasks import tasks

HEADERS = [Path(__file__).with_name(name) for name in ("context.h", "model.h")]
WRITERS = [Path(__file__).with_name("events"), Path(__file__).parents[1] / "conversion"]
FLAGS = (
    "--cc --exe --build -j 0 -O3 --x-assign fast --x-initial fast --no-timing -Wno-fatal -Wno-lint "
    "--output-split 60000 --prefix Vblock -o block -LDFLAGS -shared -CFLAGS -fPIC "
    "-CFLAGS -fvisibility=hidden"  # or two designs in one process would share their ROMs
)
# -O2 takes half as long again and runs no faster. A profile-guided build is not repaid in a day.
OPTIMISATION = "OPT_FAST=-O1 OPT_GLOBAL=-O0"


@dataclass(frozen=True)
class Sources:
    name: str  # of the design, for messages
    verilog: str
    macros: Mapping[str, object]  # these become ports.h
    harness: Path

    def files(self) -> dict[str, str]:
        header = "".join(f"#define {name} {value}\n" for name, value in self.macros.items())
        copied = {path.name: path.read_text() for path in (self.harness, *HEADERS)}
        return {"block.sv": self.verilog, "ports.h": header, **copied}


def port_macros(inputs: list[Port], outputs: list[Port]) -> dict[str, object]:
    return {
        "INPUTS": " ".join(f"INPUT({p.name}, {p.bits})" for p in inputs),
        "OUTPUTS": " ".join(f"OUTPUT({p.name}, {p.bits}, {p.signed:d})" for p in outputs),
        "INPUT_COUNT": len(inputs),
        "OUTPUT_COUNT": len(outputs),
    }


def rescheduled(verilog: str, public: Collection[str] = ()) -> tuple[str, dict[str, object]]:
    """The Verilog and the macros of the form in which idle processes do not run.

    The harness can reach the ports, and the nets that are named as `public`.
    """

    def write(folder: Path) -> Path:
        (folder / "tasks").write_text(json.dumps(tasks(flattened(verilog), public)))
        return folder / "tasks"

    writers = [path.read_text() for each in WRITERS for path in sorted(each.glob("*.py"))]
    text, *code = json.loads(cached("tasks.json", [verilog, *public, *writers], write).read_text())
    return text, dict(zip(("EDGE_TASKS", "SETTLE_TASKS", "UNSETTLED"), code, strict=True))


def compile_library(sources: Sources) -> ctypes.CDLL:
    files = sources.files()
    ingredients = [*files.values(), FLAGS, OPTIMISATION, platform.system(), platform.machine()]

    def build(folder: Path) -> Path:
        say_building(f"Compiling {sources.name} with Verilator")
        for file, text in files.items():
            (folder / file).write_text(text)
        return _verilate(sources, folder)

    return ctypes.CDLL(str(cached("block.so", ingredients, build)))


def _verilate(sources: Sources, folder: Path) -> Path:
    options = ["-MAKEFLAGS", " ".join([OPTIMISATION, *tools.MAKE_FLAGS])]
    done = subprocess.run(
        [tools.verilator(), *FLAGS.split(), *options, "block.sv", sources.harness.name],
        cwd=folder,
        env=os.environ | tools.verilator_environment() | {"TMPDIR": str(folder)},
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        lines = done.stderr.strip().splitlines() or ["no message"]
        cause = next((line for line in lines if "rror" in line), lines[-1])
        raise VitalvoteError(f"Verilator could not compile {sources.name}: {cause}")
    return folder / "obj_dir" / "block"
