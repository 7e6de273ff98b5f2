import cocotb
import numpy as np

from vitalvote.golden.alarms.line_watch import line_watch
from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.series import tick_flags
from vitalvote.golden.spec.timing import TICK_FRAMES
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

# The highest pressure in each tick: a collapse, one after a flush, and a line opened to the air.
TOPS = [120, *[20] * 5, 50, *[49] * 41, 250, *[20] * 17, 249, *[5] * 4, 4, 20, 20, 120, -300, 20]


def stimulus(tops=TOPS, low_mmhg=80):
    random, steps = seeded(), len(tops) * TICK_FRAMES
    codes = 64 * np.repeat(tops, TICK_FRAMES) + random.integers(-40, 64, steps)
    valid = random.random(steps) < 0.9
    sample = Samples(np.where(valid, codes, 64 * 300), valid)
    return columns(sample=sample, tick=tick_flags(steps), low_mmhg=low_mmhg)


def golden(given):
    sample = Samples(given["sample_value"], given["sample_valid"])
    return findings.on_ticks(given, columns(line=line_watch(sample, int(given["low_mmhg"][0]))))


BENCH = Bench("line_watch", stimulus, golden, short=260)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
@cocotb.parametrize((("low", "life"), [(0, 25), (40, 25), (70, 43), (80, 50), (511, 50)]))
async def the_pressure_of_life_follows_the_limit(dut, low, life):
    got = await BENCH.verify(dut, stimulus([life, life, life, *[life - 1] * 4], low))
    ticks = slice(TICK_FRAMES - 1, None, TICK_FRAMES)
    assert got["line_pressed"][ticks].tolist() == [1, 1, 1, 1, 0, 0, 0]
    assert got["line_collapsed"][ticks].tolist() == [0] * 6 + [1]


@cocotb.test()
async def only_a_line_that_was_in_use_and_is_still_read_is_open(dut):
    inputs = stimulus([2, 120, 20, 2, 2, 2, 2])
    inputs["sample_valid"][5 * TICK_FRAMES : 6 * TICK_FRAMES] = False
    got = await BENCH.verify(dut, inputs)
    assert got["line_open"][TICK_FRAMES - 1 :: TICK_FRAMES].tolist() == [0, 0, 0, 1, 1, 0, 0]


@cocotb.test()
async def one_sample_under_the_pressure_of_life_is_a_line_that_is_not_filled(dut):
    inputs, at = stimulus([120] * 4), TICK_FRAMES + 9
    inputs["sample_value"][at], inputs["sample_valid"][at] = 64 * 49, True
    inputs["sample_valid"][3 * TICK_FRAMES :] = False
    got = await BENCH.verify(dut, inputs)
    assert got["line_filled"][TICK_FRAMES - 1 :: TICK_FRAMES].tolist() == [1, 0, 1, 0]


def test_line_watch(simulate):
    simulate(BENCH)
