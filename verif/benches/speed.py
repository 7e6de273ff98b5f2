"""For `make bench`: how fast MyHDL's simulator, and cocotb on Icarus, replay the same frames.

    python -m vitalvote.verif.benches.speed myhdl|icarus TOP SECONDS FILE

FILE gets the frames that were simulated and the CPU seconds that they took, set-up left out.
"""

import os
import sys
import time
from pathlib import Path

import cocotb

from vitalvote.golden.spec.settings import DEFAULT_SETTINGS
from vitalvote.verif.benches.driver import Driver, rows_of
from vitalvote.verif.benches.launch import launch
from vitalvote.verif.benches.test_faithful import simulate_in_myhdl
from vitalvote.verif.conversion.convert import simulated
from vitalvote.verif.replay.controls import inputs_for
from vitalvote.verif.replay.engines import port_codes
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.demo import demo_patient


def stimulus(top, seconds):
    return port_codes(inputs_for(wire(demo_patient().until(seconds), top=top), DEFAULT_SETTINGS))


@cocotb.test()
async def replay(dut):
    top, seconds, file = os.environ["BENCH_SPEED"].split(" ", 2)
    driver, codes = Driver(dut, top), stimulus(top, float(seconds))
    await driver.reset()
    began = time.process_time()
    frames = len((await driver.run(codes))["cycles"])
    Path(file).write_text(f"{frames} {time.process_time() - began}")


def main(simulator, top, seconds, file):
    if simulator == "icarus":
        launch(
            top, Path(__file__), "icarus", environment={"BENCH_SPEED": f"{top} {seconds} {file}"}
        )
        return
    module, spent = simulated(top), []
    rows = rows_of(stimulus(top, float(seconds)), module.inputs)
    for part in (rows[:1], rows):  # the first is all set-up
        began = time.process_time()
        frames = len(simulate_in_myhdl(module, part))
        spent.append(time.process_time() - began)
    Path(file).write_text(f"{frames} {spent[1] - spent[0]}")


if __name__ == "__main__":
    main(*sys.argv[1:])
