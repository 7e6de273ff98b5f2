from vitalvote.golden.alarms.holding import holding
from vitalvote.golden.alarms.patient import PatientState
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

STEPS = 2000


def stimulus():
    random = seeded()
    conditions, kept = random.integers(1 << len(Alarm), size=(2, STEPS))
    state, published = (
        PatientState(*random.integers(8, size=(2, STEPS))),
        random.random(STEPS) < 0.2,
    )
    return columns(conditions=conditions, kept=kept, state=state, published=published)


def golden(given):
    masks, state = (given[x].tolist() for x in ("conditions", "kept")), PatientState
    return {
        "held": list(map(holding, *masks, row_by_row(given, "state", state), given["published"]))
    }


BENCH = Bench("holding", stimulus, golden, most_cycles=1, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_holding(simulate):
    simulate(BENCH)
