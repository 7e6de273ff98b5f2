"""Verilator's line and toggle coverage of a block's generated Verilog."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...golden.spec.errors import VitalvoteError
from ...hdl.parts import PARTS
from ..conversion.convert import benched
from ..conversion.rewriting import skipping
from ..replay.engines import CHUNK_FRAMES, port_codes
from ..replay.wiring import TOPS
from ..scratch import scratch_folder
from ..soak.scenario import round_of
from .model import Model, build
from .stand_in import BENCHES, bench_tests


@dataclass(frozen=True)
class Coverage:
    block: str
    lines: dict[int, bool]  # whether each line that can run has
    toggles: list[bool]  # each bit, each way


def measured_blocks() -> list[str]:
    """Those with a bench that takes them through steps."""
    files = (path for path in BENCHES.glob("*/test_*.py") if "standard_tests()" in path.read_text())
    named = {path.stem.removeprefix("test_") for path in files}
    return [name for name in PARTS if name in named]


def coverage(block: str, rounds: int = 0) -> Coverage:
    """Under its bench; and a top also under some `rounds` of the soak."""
    module = benched(block)
    model = Model(module, build(module, skipping(module.flat), coverage=True))
    with bench_tests(block) as first_failure:
        if failure := first_failure(model):
            raise VitalvoteError(f"the bench of {block} fails: {failure}")
    model.cycles(1, rst=True)
    for number in range(rounds if block in TOPS else 0):
        codes = port_codes(round_of(number, top=block).inputs)
        table = np.broadcast_arrays(*(codes[port.name] for port in module.inputs))
        for first in range(0, len(table[0]), CHUNK_FRAMES):
            model.run(np.array([column[first : first + CHUNK_FRAMES] for column in table]))
    with scratch_folder() as folder:
        model.save_coverage(folder / "coverage.dat")
        return parsed(block, (folder / "coverage.dat").read_text())


def parsed(block: str, data: str) -> Coverage:
    """A line is covered when every point that Verilator gives it to has been passed."""
    missed, toggles = Counter[int](), []
    for keys, count in re.findall(r"^C '(.*)' (\d+)$", data, re.MULTILINE):
        point = dict(pair.split("\2") for pair in keys.split("\1") if pair)
        if point["page"].startswith("v_toggle"):
            toggles.append(count != "0")
        for first, last in re.findall(r"(\d+)(?:-(\d+))?", point.get("S", "")):
            for line in range(int(first), int(last or first) + 1):
                missed[line] += count == "0"
    return Coverage(block, {line: not misses for line, misses in missed.items()}, toggles)
