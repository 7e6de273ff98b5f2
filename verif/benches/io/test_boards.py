"""A board wakes by itself, and shows a fault in its design without any help from that design."""

import os
from pathlib import Path

import cocotb
import pytest
from cocotb.clock import Clock
from cocotb.triggers import Timer, with_timeout
from cocotb.utils import get_sim_time

from vitalvote.verif.benches.driver import inner_registers
from vitalvote.verif.benches.io.rig import BUTTONS, CLOCK_HZ, DRIVEN, SHOWN
from vitalvote.verif.benches.launch import launch
from vitalvote.verif.conversion.convert import simulated

BOARD = os.environ.get("BENCH_BOARD", "icebreaker")


@cocotb.test()
async def wakes_and_fails_loudly(dut):
    text, period_ns = simulated(BOARD, clock_hz=CLOCK_HZ).text, 10**9 // CLOCK_HZ
    pin, period_ns = (dut.oscillator, period_ns // 4) if BOARD == "arty" else (dut.clk, period_ns)
    for name in (*BUTTONS, "ads_miso", "ads_ready", "afe_miso", "afe_ready"):
        dut[name].value = 0
    Clock(pin, period_ns, "ns", impl="gpi").start(start_high=False)
    for upset in ("guard0.sound", "framer0.busy"):  # the design says so; it takes no more frames
        await Timer(1, "ms")
        high = {name for name in {*DRIVEN, *SHOWN, "uart_tx"} - {"lamp_paused"} if dut[name].value}
        assert high == {"ads_cs_n", "afe_cs_n", "uart_tx"}
        register = inner_registers(dut, text, upset)[0]
        register.value = not register.value
        await with_timeout(dut.buzzer.rising_edge, 11, "ms")
        began = get_sim_time("us")
        await with_timeout(dut.buzzer.rising_edge, 3, "ms")
        assert get_sim_time("us") - began == pytest.approx(2000, abs=10)
        assert dut.lamp_fault.value and dut.lamp_red.value and not dut.lamp_cyan.value
        dut.button_reset.value = 1
        await Timer(20, "us")
        dut.button_reset.value = 0


@pytest.mark.parametrize("block", ["icebreaker", pytest.param("arty", marks=pytest.mark.slow)])
def test_power_on_and_the_fault_lamp(block):
    text = simulated(block, clock_hz=CLOCK_HZ).text
    launch(block, Path(__file__), "icarus", environment={"BENCH_BOARD": block}, text=text)
