"""The iCEBreaker's first second under cocotb, on its own Verilog or on any with the same ports."""

import json
import os
import tempfile
from pathlib import Path

import cocotb
import numpy as np
import pytest
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge
from cocotbext.uart import UartSink

from vitalvote.golden.spec.telemetry import BAUD
from vitalvote.verif.benches.io.rig import CLOCK_HZ, SHOWN, SOUND, STEP_HZ, rig_text
from vitalvote.verif.benches.launch import launch
from vitalvote.verif.conversion.convert import simulated
from vitalvote.verif.replay.packets import Decoder

SECONDS = 1.02  # the ECG's chip starts, and two packets are sent


@cocotb.test()
async def record(dut):
    """An X on any of the board's outputs spreads into `pins`, and is an error."""
    for name, value in (SOUND | {"rst": 0, "start": 0}).items():
        dut[name].value = value
    Clock(dut.clk, 10**9 // CLOCK_HZ, "ns", impl="gpi").start(start_high=False)
    await FallingEdge(dut.done)
    await FallingEdge(dut.done)
    sink, rows = UartSink(dut.uart_tx, baud=BAUD), []
    for step in range(round(float(os.environ["BENCH_SECONDS"]) * STEP_HZ)):
        wave = np.exp(-(((step / STEP_HZ % 0.6 - 0.3) / 0.02) ** 2))
        dut.ecg_uv.value = round(1500 * wave) - 40_000
        dut.infrared.value = round(SOUND["infrared"] * (1 - 0.01 * wave))
        await FallingEdge(dut.done)
        rows.append([int(dut[name].value) for name in ("pins", *SHOWN)])
    assert dut.ads_refusal.value == 0 and dut.afe_refusal.value == 0
    trace = {"steps": rows, "uart": bytes(sink.read_nowait()).hex()}
    Path(os.environ["BENCH_TRACE"]).write_text(json.dumps(trace))


def pin_trace(source=None, simulator="verilator", seconds=SECONDS):
    """`steps` has a checksum of every output in every cycle so far; `uart` has the bytes, in hex.

    `source` holds a module `icebreaker` that was made for CLOCK_HZ, and any cells that it needs.
    """
    text = rig_text(
        "icebreaker", source or simulated("icebreaker", clock_hz=CLOCK_HZ).text, CLOCK_HZ
    )
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder, "trace.json")
        given = {"BENCH_TRACE": str(trace), "BENCH_SECONDS": str(seconds)}
        label = ".given" if source else ""
        launch("rig", Path(__file__), simulator, environment=given, text=text, label=label)
        return json.loads(trace.read_text())


@pytest.mark.slow
def test_a_uart_receives_a_packet_for_each_tick(simulator):
    sent = bytes.fromhex(pin_trace(simulator=simulator)["uart"])
    packets = list(Decoder().feed(sent, final=True))
    assert [(packet.top, packet.skipped) for packet in packets] == [("core", 0)] * 2
    for name, values in {"ticks": [1, 2], "ecg_chip_down": [1, 0], "ppg_chip_down": [1, 1]}.items():
        assert [packet.fields[name] for packet in packets] == values
