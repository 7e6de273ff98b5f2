import cocotb
import numpy as np

from vitalvote.golden.beats.pacer_watch import pacer_watch
from vitalvote.golden.spec.timing import frames
from vitalvote.verif.benches.bench import Bench


def pulses(seconds, times):
    return {"pulse": np.isin(np.arange(frames(seconds)), [frames(time) for time in times])}


def stimulus():
    """One pulse falls in the frame of a leak."""
    return pulses(18, [*np.arange(0.1, 2, 0.2), 2.044, 5])


BENCH = Bench("pacer_watch", stimulus, lambda x: {"paced": pacer_watch(x["pulse"])}, most_cycles=1)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def pacing_at_60_shows_in_12_s_and_ends_in_13(dut):
    paced = (await BENCH.verify(dut, pulses(28, np.arange(0.5, 15))))["paced"]
    assert not paced[: frames(5)].any() and paced[frames(12) : frames(22)].all() and not paced[-1]


@cocotb.test()
async def stray_pulses_are_not_pacing(dut):
    assert not (await BENCH.verify(dut, pulses(20, [1, 1.2, *range(2, 20, 2)])))["paced"].any()


def test_pacer_watch(simulate):
    simulate(BENCH)
