from vitalvote.golden.alarms.holding import holding
from vitalvote.golden.alarms.patient import PatientState
from vitalvote.golden.alarms.validation import AlarmMasks
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

VERIFIES = ("SM-04",)
STEPS = 2000


def stimulus():
    random = seeded()
    conditions, *last = random.integers(1 << len(Alarm), size=(4, STEPS))
    state, published = (
        PatientState(*random.integers(8, size=(2, STEPS))),
        random.random(STEPS) < 0.2,
    )
    return columns(conditions=conditions, last=AlarmMasks(*last), state=state, published=published)


def golden(given):
    rows = row_by_row(given, "last", AlarmMasks), row_by_row(given, "state", PatientState)
    return {"held": list(map(holding, given["conditions"].tolist(), *rows, given["published"]))}


BENCH = Bench("holding", stimulus, golden, most_cycles=1, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_holding(simulate):
    simulate(BENCH)
