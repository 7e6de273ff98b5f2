import numpy as np

from vitalvote.golden.voting.pulse_matcher import Cycle, PulseMatcher
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-07",)
BEATS = 170


def stimulus():
    """Beats with no pulse, pulses with no beat, late reports, delays that change, and pauses."""
    random = seeded()
    intervals = random.integers(40, 110, BEATS)
    intervals[[60, 100, 101]] = 1100, 600, 700
    beats = np.cumsum(intervals)
    delays = np.repeat([30, 150, 0, 90, 40], BEATS // 5) + random.integers(-11, 12, BEATS)
    felt = (random.random(BEATS) < 0.65) & (np.abs(np.arange(BEATS) - 155) > 4)
    felt[[99, 102]], felt[[100, 101]] = True, False
    pulses = np.r_[5, (beats + delays)[felt], random.integers(0, beats[-1], 6)]
    steps = beats[-1] + 1300
    table = {"shape": np.where(sticky(random, steps, spell=200), 3, random.integers(0, 4, steps))}
    for name, times in (("qrs", beats), ("pulse", pulses)):
        late = np.where(random.random(len(times)) < 0.12, random.integers(0, 130, len(times)), 0)
        late[-1] = 1023
        table[f"{name}_found"] = np.isin(np.arange(steps), times + late)
        table[f"{name}_late"] = random.integers(0, 1024, steps)
        table[f"{name}_late"][times + late] = late
    return table


def golden(given):
    matcher, cycles, paired = PulseMatcher(), [], []
    names = ("qrs_found", "qrs_late", "shape", "pulse_found", "pulse_late")
    for qrs, late, shape, pulse, waited in zip(*(given[n].tolist() for n in names), strict=True):
        matcher.wait(1)
        if qrs:
            matcher.complex(late, shape)
        cycles.append(matcher.pulse(waited) if pulse else Cycle())
        paired.append(matcher.paired)
    table = columns(cycle=cycles)
    whole = table["cycle_whole"]
    assert set(table["cycle_extras"][whole]) == {0, 1, 2} and table["cycle_missed"].sum() > 10
    known = {name: np.where(whole, values, np.nan) for name, values in table.items()}
    assert np.count_nonzero(np.diff(paired)) > 4
    return known | {"paired": paired, "cycle_whole": whole, "cycle_missed": table["cycle_missed"]}


BENCH = Bench("pulse_matcher", stimulus, golden)
matches, gaps, reset = BENCH.standard_tests()


def test_pulse_matcher(simulate):
    simulate(BENCH)
