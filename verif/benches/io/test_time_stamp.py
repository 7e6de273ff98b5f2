"""The bus tops' counts of frames and ticks, preset so that they wrap."""

from pathlib import Path

import cocotb
import pytest

from vitalvote.golden.spec.registers import Event
from vitalvote.golden.spec.timing import TICK_FRAMES
from vitalvote.verif.benches.io import test_bus as bus
from vitalvote.verif.benches.launch import launch
from vitalvote.verif.conversion.convert import simulated

LAST = 2**32 - 1


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def events_keep_their_order_across_the_wrap(dut):
    host = await bus.Host(dut).reset()
    host.hesitate(False)
    frames, ticks = host.inner(r"frame_keeper0\.(frames|ticks)")
    frames.value, ticks.value = LAST - 1, LAST
    for tolerance in (3, 4, 5, 6):
        await host.set(TOLERANCE_BPM=tolerance)
        await host.idle_frames(1)
    stamps = [at for at, kind, _ in await host.events() if kind == Event.SETTINGS]
    assert stamps == [LAST - 1, LAST, 0, 1]
    await host.idle_frames(TICK_FRAMES - 4)
    assert (await host.word("FRAMES"), await host.word("TICKS")) == (TICK_FRAMES - 2, 0)
    assert not (await host.read("FAULTS"))["safety_failed"]


@pytest.mark.verifies("SM-24")
def test_the_time_stamp_wraps():
    text = simulated("core_axi", bus.BUILT["core"]).text
    launch("core_axi", Path(__file__), "icarus", text=text, label=".time_stamp")
