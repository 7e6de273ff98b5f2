from vitalvote.golden.spec.sources import Grade, SourceState
from vitalvote.golden.voting.source_state import Heard, SourceTracker
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-07",)
STEPS = 2000


def stimulus():
    random = seeded()
    grade = wandering(random, STEPS, [*Grade, Grade.USUAL], 9) * (random.random(STEPS) < 0.7)
    flags = (sticky(random, STEPS, share, 8) for share in (0.9, 0.05, 0.1))
    return columns(heard=Heard(*flags, grade * sticky(random, STEPS, 0.7, 30)))


def golden(given):
    return columns(tracked=list(map(SourceTracker().step, row_by_row(given, "heard", Heard))))


BENCH = Bench("source_state", stimulus, golden, most_cycles=1, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH)


def test_every_state_is_come_to():
    assert set(golden(stimulus())["tracked_state"]) == set(SourceState)


def test_source_state(simulate):
    simulate(BENCH)
