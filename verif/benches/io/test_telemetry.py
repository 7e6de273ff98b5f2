"""Random results leave the UART as the very bytes that `Sender` makes of them."""

from pathlib import Path

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, Timer
from cocotbext.uart import UartSink

from vitalvote.golden.spec.formats import WordLengths
from vitalvote.golden.spec.front_ends import STEP_HZ
from vitalvote.golden.spec.telemetry import BAUD, FRAME_LAYOUTS, FRAME_OUTPUTS
from vitalvote.golden.spec.timing import TICK_FRAMES
from vitalvote.verif.benches.launch import launch
from vitalvote.verif.conversion.convert import convert
from vitalvote.verif.replay.columns import to_units
from vitalvote.verif.replay.sender import Sender

WORDS = WordLengths(rate_frac=2, r_frac=13)  # one is widened and one narrowed
FRAMES = TICK_FRAMES + 3


@cocotb.test()
async def same_bytes_as_capture(dut):
    random, period_ns = np.random.default_rng(0), 10**9 // STEP_HZ
    ports = [port for port in convert("telemetry", WORDS).inputs if port.name.startswith("result_")]
    codes = {
        port.name: random.integers(1 << min(port.bits, 63), size=FRAMES)
        - (port.signed << port.bits - 1)
        for port in ports
    }
    Clock(dut.clk, period_ns // 2, "ns", impl="gpi").start(start_high=False)
    Clock(dut.step, period_ns, "ns", impl="gpi").start()
    dut.rst.value, dut.frame.value, dut.ready.value = 1, 0, 1
    await Timer(2 * period_ns, "ns")
    dut.rst.value, sink = 0, UartSink(dut.tx, baud=BAUD)
    ports = {name.removeprefix("result_"): values for name, values in codes.items()}
    for frame in range(FRAMES):
        await FallingEdge(dut.clk)
        for name, values in ports.items():
            before = values[frame - 1] * (frame > 0)
            own = name in FRAME_LAYOUTS["monitor"].keys() - FRAME_OUTPUTS
            dut[f"result_{name}"].value = int(values[frame] if own else before)
        dut.frame.value, dut.tick.value = 1, frame == TICK_FRAMES
        await FallingEdge(dut.clk)
        dut.frame.value = 0
        await Timer(3990 if frame == TICK_FRAMES else 1100, "us")
    ticks = {name: values[TICK_FRAMES - 1 :: TICK_FRAMES] for name, values in ports.items()}
    assert bytes(sink.read_nowait()) == Sender("monitor").feed(ports, to_units(ticks, WORDS))


def test_the_uart():
    launch("telemetry", Path(__file__), "icarus", text=convert("telemetry", WORDS).text)
