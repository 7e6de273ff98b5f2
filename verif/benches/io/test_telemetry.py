"""Random results leave the UART as the very bytes that `capture` makes of them."""

from pathlib import Path

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, Timer
from cocotbext.uart import UartSink

from vitalvote.golden.spec.formats import WordLengths
from vitalvote.golden.spec.front_ends import STEP_HZ
from vitalvote.golden.spec.telemetry import BAUD
from vitalvote.verif.benches.launch import launch
from vitalvote.verif.conversion.convert import convert
from vitalvote.verif.replay.columns import to_units
from vitalvote.verif.replay.packets import capture

WORDS, PACKETS = WordLengths(rate_frac=2, r_frac=13), 6  # one is widened and one narrowed


@cocotb.test()
async def same_bytes_as_capture(dut):
    random, period_ns = np.random.default_rng(0), 10**9 // STEP_HZ
    ports = [port for port in convert("telemetry", WORDS).inputs if port.name.startswith("result_")]
    codes = {
        port.name: random.integers(1 << min(port.bits, 63), size=2 * PACKETS)
        - (port.signed << port.bits - 1)
        for port in ports
    }
    Clock(dut.clk, period_ns // 2, "ns", impl="gpi").start(start_high=False)
    Clock(dut.step, period_ns, "ns", impl="gpi").start()
    dut.rst.value, dut.done.value = 1, 0
    await Timer(2 * period_ns, "ns")
    dut.rst.value, sink = 0, UartSink(dut.tx, baud=BAUD)
    for frame in range(2 * PACKETS):  # every other one is no tick, and comes during a packet
        await FallingEdge(dut.clk)
        for name, values in codes.items():
            dut[name].value = int(values[frame])
        dut.done.value, dut.tick.value = 1, frame % 2 == 0
        await FallingEdge(dut.clk)
        dut.done.value = 0
        await Timer(40_000 if frame % 2 else 10, "us")
    ticks = {name.removeprefix("result_"): values[::2] for name, values in codes.items()}
    assert bytes(sink.read_nowait()) == capture(to_units(ticks, WORDS))


def test_the_uart():
    launch("telemetry", Path(__file__), "icarus", text=convert("telemetry", WORDS).text)
