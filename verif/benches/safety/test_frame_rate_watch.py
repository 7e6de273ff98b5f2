"""With a clock of a few kHz, so that a minute is soon over."""

import cocotb
import numpy as np
from cocotb.triggers import FallingEdge

from vitalvote.hdl.part import Part
from vitalvote.hdl.safety.frame_rate_watch import frame_rate_watch
from vitalvote.hdl.signals import Clock, flag, unsigned
from vitalvote.verif.benches.driver import cycle, powered_up

VERIFIES = ("SM-22",)
BLOCK = "frame_rate_watch"
CLOCK_HZ = 2000


async def start(dut):
    await powered_up(dut, "taken", "restart")
    dut.clock_hz.value = CLOCK_HZ


async def flagged(dut, frame_hz, seconds, burst=1):
    """The times at which `wrong` is high. Frames are held back until there is a `burst`."""
    due = np.arange(seconds * CLOCK_HZ) * frame_hz // CLOCK_HZ // burst * burst + bool(frame_hz)
    sent, wrong = 0, []
    for count in due.tolist():
        dut.taken.value = taken = sent < count
        sent += taken
        await FallingEdge(dut.clk)
        wrong.append(int(dut.wrong.value))
    return np.flatnonzero(wrong) / CLOCK_HZ


@cocotb.test()
@cocotb.parametrize((("frame_hz", "burst"), [(250, 1), (256, 1), (244, 1), (250, 110)]))
async def a_rate_near_enough_passes_even_in_bursts(dut, frame_hz, burst):
    await start(dut)
    assert not len(await flagged(dut, 0, 2))  # before the first frame
    assert not len(await flagged(dut, frame_hz, 12, burst))


@cocotb.test()
@cocotb.parametrize(
    (("frame_hz", "by_s"), [(2000, 0.5), (500, 1), (360, 1.5), (300, 3), (200, 3), (125, 1.5)])
)
async def another_rate_is_flagged_and_stays_so(dut, frame_hz, by_s):
    await start(dut)
    times = await flagged(dut, frame_hz, 5)
    assert times[0] < by_s + 0.01 and len(times) == round((5 - times[0]) * CLOCK_HZ)


@cocotb.test()
async def frames_that_stop_are_flagged_until_long_after_they_come_again(dut):
    await start(dut)
    await flagged(dut, 250, 1)
    assert (await flagged(dut, 0, 2))[0] < 1.5
    times = await flagged(dut, 250, 18)
    assert times[0] == 0 and 15 < times[-1] < 17


@cocotb.test()
async def a_restart_forgets_the_drift(dut):
    await start(dut)
    assert len(await flagged(dut, 500, 2))
    await cycle(dut, restart=1)
    assert not len(await flagged(dut, 250, 2))


def test_frame_rate_watch(simulate_part):
    ports = {name: flag() for name in ("taken", "restart", "wrong")}
    simulate_part(Part(frame_rate_watch, {"clock": Clock(), "clock_hz": unsigned(12), **ports}))
