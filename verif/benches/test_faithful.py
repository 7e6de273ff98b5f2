"""Every block gives the same outputs, in the same cycles, in MyHDL's simulator and as Verilog.

MyHDL's simulator also stops at any value outside its declared range, so this shows that nothing
overflows on the bench's stimulus.
"""

import os
from importlib import import_module
from pathlib import Path

import cocotb
import myhdl
import numpy as np
import pytest

from vitalvote.golden.spec.formats import DEFAULT_WORDS
from vitalvote.golden.spec.network import WIDEST
from vitalvote.golden.spec.timing import TICK_FRAMES
from vitalvote.hdl.beats.network import Engine
from vitalvote.hdl.parts import PARTS, part
from vitalvote.verif.benches.driver import ON_ICARUS, Driver, rows_of
from vitalvote.verif.benches.launch import BENCHES, launch, module_name
from vitalvote.verif.conversion.worker import quick_introspection

VERIFIES = ("RQ-16", "SM-23")
# MyHDL's simulator is slow, and the more so the larger the block. A top's parts run longer alone.
MOST_CYCLES, MOST_LINE_CYCLES = 25_000, 50_000_000
FEWEST_TICKS = 2  # of a top, so that what works once a tick is compared too


def simulate_in_myhdl(module, rows):
    chosen = part(module.name, DEFAULT_WORDS)
    if "engine" in chosen.options and module.name != "network":
        chosen.options["engine"] = Engine(WIDEST)
    if "wide" in chosen.options:
        chosen.options["wide"] = ON_ICARUS
    wires, results = chosen.signals(), []
    most_cycles = min(MOST_CYCLES, MOST_LINE_CYCLES // module.flat.count("\n"))
    fewest_steps = FEWEST_TICKS * TICK_FRAMES if module.request == "frame_valid" else 0

    def cycle():
        for level in (1, 0):
            yield myhdl.delay(5)
            wires["clk"].next = level

    def drive():
        for level in (1, 0):
            wires["rst"].next = level
            yield from cycle()
        total = 0
        for row in rows:
            for port, value in zip(module.inputs, row, strict=True):
                wires[port.name].next = value
            cycles = 0
            while not cycles or not wires["done"]:
                wires[module.request].next = not cycles
                yield from cycle()
                cycles += 1
            results.append([*(int(wires[port.name]) for port in module.outputs), cycles])
            wires[module.request].next = False
            yield from cycle()
            if (total := total + cycles) > most_cycles and len(results) >= fewest_steps:
                break
        raise myhdl.StopSimulation

    with quick_introspection():
        design = chosen.elaborate()
    myhdl.Simulation(design, drive()).run(quiet=1)
    return np.array(results)


@cocotb.test()
async def same_as_myhdl(dut):
    bench = import_module(os.environ["BENCH_MODULE"]).BENCH
    driver, codes = Driver(dut, bench.block), bench.codes(bench.stimulus())
    want = simulate_in_myhdl(driver.module, rows_of(codes, driver.module.inputs))
    await driver.reset()
    got = await driver.run(codes, steps=len(want))
    for (name, values), expected in zip(got.items(), want.T, strict=True):
        np.testing.assert_array_equal(values, expected, err_msg=name)
    assert driver.module.request == "start" or got["tick"].sum() >= FEWEST_TICKS


@pytest.mark.parametrize("block", PARTS)
@pytest.mark.long
def test_verilog_is_faithful_to_myhdl(block, request):
    (bench_file,) = BENCHES.glob(f"*/test_{block}.py")
    simulator = request.config.getoption("--sim") or "icarus"
    launch(
        block,
        Path(__file__),
        simulator,
        environment={"BENCH_MODULE": module_name(bench_file)},
        label=".faithful",
    )
