import cocotb
import numpy as np

from vitalvote.golden.beats.beat_tally import beat_tally
from vitalvote.golden.series import tick_flags
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.vectors import beat_train
from vitalvote.verif.replay.columns import columns


def stimulus():
    """Steady, slow, fast, too fast and scattered beats; unfit ones, a pause and an outage."""
    random = seeded()
    intervals = [110] * 9 + [190] * 4 + [80] * 9 + [35] * 6 + [*random.integers(60, 230, 14)]
    train = beat_train([*intervals, 640, 1100, *[100] * 14], tail=300)
    found, steps = train["beat_found"], len(train["beat_found"])
    fit, dead = (np.arange(steps) < 2500) | (random.random(steps) < 0.8), np.zeros(steps, bool)
    dead[-500:-380] = True
    late = np.where((np.arange(steps) > 2500) & (random.random(steps) < 0.2), 50, 0)
    rising = np.where(sticky(random, steps, 0.8, 600), np.arange(steps) % 2, 1)
    given = {"found": found, "late": late, "fit": fit, "rising": rising, "dead": dead}
    return given | columns(tick=tick_flags(steps), limits=findings.LIMITS)


def golden(given):
    flags = {name: given[name] for name in ("found", "late", "fit", "rising", "dead")}
    brady, tachy, *_ = findings.limits_of(given)
    table = columns(tally=beat_tally(**flags, brady=brady, tachy=tachy))
    found = [values for name, values in table.items() if name != "tally_interval"]
    assert all(values.min() == 0 < values.max() for values in found)
    return findings.on_ticks(given, table)


BENCH = Bench("beat_tally", stimulus, golden, short=400)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
async def intervals_and_rises_on_each_threshold(dut):
    """Here `slow` is from 91 frames and `fast` up to 90. The heart pauses."""
    random = seeded(1)
    intervals = [80] * 6 + [70, 70, 69, 80, 80, 80, 625, 80, 80, 80, 626, 80, 80, 80, 60, 80]
    intervals += [80, 100, 80, 101, 80, 121, 96, 120, 96, 72, 96, 96, 91, 90, 90, 91, 91, 90]
    intervals += [97, 98, 98, 97, 80, 80, 80]
    intervals += [*np.resize([5, 30], 12), *random.choice([80, 80, 80, 90, 91, 70], 24)]
    intervals += [pause for extra in range(4) for pause in (*[70] * 9, 180 + 25 * extra)]
    found = beat_train(intervals, tail=130)["beat_found"]
    frame, beat = np.arange(len(found)), np.cumsum(found)
    since = frame - np.maximum.accumulate(np.where(found, frame, 0))
    rise = random.choice([10, 10, 10, 30, 31], beat[-1] + 1)[beat]
    fit = (np.take([*intervals, 80], np.maximum(beat - 2, 0)) > 30) & (beat != 60)
    inputs = {"found": found, "late": 0 * frame, "fit": fit, "rising": since <= rise}
    limits = findings.LIMITS._replace(brady=97, tachy=85)
    await BENCH.verify(
        dut,
        inputs | columns(dead=frame > len(found) - 128, tick=tick_flags(len(found)), limits=limits),
    )


def test_beat_tally(simulate):
    simulate(BENCH)
