import numpy as np

from vitalvote.golden.beats.rate_counter import Reading
from vitalvote.golden.voting.pulse_deficit import Tracing
from vitalvote.golden.voting.stand_in import stand_in
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.replay.columns import columns

STEPS = 3000
RATES = ("ecg", "pulse", "other")


def stimulus():
    """Rates on and beside each bound."""
    random = seeded()

    def often(share):
        return random.random(STEPS) < share

    def reading():
        bpm = (
            random.choice([40, 60, 70, 80, 90, 160, 500], STEPS)
            + random.integers(-1, 2, STEPS) / 16
        )
        faults = often(0.25) * random.choice([1, 2, 4, 8, 16, 16, 16, 32], STEPS)
        return Reading(bpm, often(0.9), often(0.5), often(0.5), faults)

    table = columns(
        **{name: reading() for name in RATES}, tracing=Tracing(often(0.5), often(0.5), often(0.5))
    )
    return table | {"enabled": often(0.9), "low_bpm": random.choice([40, 70], STEPS)}


def golden(given):
    rows = [row_by_row(given, name, Reading) for name in RATES]
    rows += [row_by_row(given, "tracing", Tracing), given["enabled"], given["low_bpm"]]
    ecg, pulse, deficit, slow, context, traced = map(list, zip(*map(stand_in, *rows), strict=True))
    table = columns(
        ecg_vote=ecg, pulse_vote=pulse, deficit=deficit, slow=slow, context=context, traced=traced
    )
    changes = (np.sign(table[f"{x}_vote_faults"] - given[f"{x}_faults"]) for x in RATES[:2])
    assert any(slow) and all(set(change) == {-1, 0, 1} for change in changes)
    return table


BENCH = Bench("stand_in", stimulus, golden, most_cycles=5)
matches, gaps, reset = BENCH.standard_tests()


def test_stand_in(simulate):
    simulate(BENCH)
