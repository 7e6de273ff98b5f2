"""Test `core` inside your own wrapper. Copy this folder anywhere, and run `pytest` in it."""

from pathlib import Path
from typing import Any

import cocotb

from vitalvote.scripts.verilog import write_verilog
from vitalvote.verif.benches.driver import Driver
from vitalvote.verif.benches.launch import launch
from vitalvote.verif.golden_vectors import golden_vectors

# Each port of `core` that the wrapper has, and its name there.
PORTS = {
    "clk": "clock",
    "rst": "reset",
    "frame_valid": "sample",
    "done": "ready",
    "ecg_value": "lead",
    "ppg_value": "finger",
    "vote_bpm": "rate",
    "vote_valid": "rate_known",
    "vote_alarm": "lamp",
}


@cocotb.test()
async def the_rate_is_the_golden_models(dut: Any) -> None:
    vectors, driver = golden_vectors("core", seconds=6), Driver(dut, "core", PORTS)
    await driver.reset()
    outputs = await driver.run(vectors.inputs)
    vectors.check(outputs)
    assert outputs["vote_valid"][-1]


def test_bedside(simulator: str, tmp_path: Path) -> None:
    core = write_verilog("core", tmp_path, simulation=True)
    sources = [core, tmp_path / "core_configured.v", Path(__file__).with_name("bedside.v")]
    launch("bedside", __file__, simulator, sources=sources)
