import cocotb
import numpy as np

from vitalvote.golden.beats.pulse_clarity import pulse_clarity
from vitalvote.golden.beats.traits import Traits
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.replay.columns import columns


def pulses(intervals, rises, **each):
    """Each pulse is reported at the end of its interval, which begins with its rise."""
    since = np.concatenate([np.arange(interval) for interval in intervals])
    each = {"good": 1, "traits_size": 0, "traits_width": 70, "traits_unlikeness": 40} | each
    each |= {"interval": intervals, "rise": rises}
    table = {name: np.repeat(np.resize(x, len(intervals)), intervals) for name, x in each.items()}
    found, rising = since == table.pop("interval") - 1, since < table.pop("rise")
    return table | {"found": found, "rising": rising, "afresh": np.zeros(len(since), bool)}


def stimulus():
    """Each test on both sides of its threshold, in spells long enough to reach both ends."""
    random, count = seeded(), 500
    intervals = np.r_[700, 1200, np.full(count - 2, 16)]
    symmetric = sticky(random, count, 0.5, 30)
    table = pulses(
        intervals,
        np.r_[600, 600, np.where(symmetric, *(random.choice(x, count) for x in RISES))[2:]],
        good=random.random(count) < 0.9,
        traits_width=random.choice([-20, 70, 95, 96], count, p=[0.1, 0.5, 0.3, 0.1]),
        traits_unlikeness=random.choice([15, 16, 80], count, p=[0.2, 0.4, 0.4]),
    )
    return table | {"afresh": random.random(intervals.sum()) < 0.002}


def golden(given):
    traits = Traits(*(given[f"traits_{name}"] for name in Traits._fields))
    flags = (given[name] for name in ("rising", "afresh"))
    return columns(vague=pulse_clarity(given["found"], given["good"], traits, *flags))


RISES = ([6, 8, 10], [2, 5, 11])
BENCH = Bench("pulse_clarity", stimulus, golden, 200)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def a_symmetric_wave_is_clear_only_if_it_repeats_itself(dut):
    for rise, unlikeness, vague in ((10, 40, True), (10, 8, False), (6, 40, False)):
        got = await BENCH.verify(dut, pulses([20] * 4, rise, traits_unlikeness=unlikeness))
        assert got["vague"][-1] == vague


def test_pulse_clarity(simulate):
    simulate(BENCH)
