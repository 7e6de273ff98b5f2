import numpy as np

from vitalvote.golden.alarms.findings import Verdicts
from vitalvote.golden.alarms.life_cycle import Calls
from vitalvote.golden.alarms.reporter import Query, reporter
from vitalvote.golden.alarms.validation import AlarmMasks
from vitalvote.golden.series import held
from vitalvote.golden.spec.alarm_codes import Alarm, State
from vitalvote.golden.spec.ranks import Ranks
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.vectors import where_found
from vitalvote.verif.replay.columns import columns

TICKS, SPACING = 60, len(Alarm) + 2
RANK = Ranks(*seeded(1).integers(1 << len(Alarm), size=3).tolist())


def stimulus():
    random, steps = seeded(), TICKS * SPACING
    tick = np.arange(1, steps + 1) % SPACING == 0
    present, kept, refuted = random.integers(1 << len(Alarm), size=(3, TICKS))
    masks = columns(masks=AlarmMasks(present, kept & present, refuted))
    table = masks | findings.verdicts(random, TICKS, 2)
    table |= columns(calls=Calls(*random.integers(1 << len(Alarm), size=(5, TICKS)), 0 * kept))
    query = Query(random.random(steps) < 0.3, random.integers(64, size=steps))
    table = {name: held(np.flatnonzero(tick), values, steps) for name, values in table.items()}
    return table | columns(tick=tick, query=query, rank=RANK)


def golden(given):
    on_ticks = {name: values[given["tick"]] for name, values in given.items()}
    log, answer = reporter(
        given["tick"],
        row_by_row(on_ticks, "masks", AlarmMasks),
        row_by_row(on_ticks, "verdicts", Verdicts),
        row_by_row(on_ticks, "calls", Calls),
        RANK,
        Query(given["query_valid"], given["query_alarm"]),
    )
    assert set(log.state[log.found]) == set(State)
    assert (answer.state[answer.found & (answer.alarm >= len(Alarm))] == State.KEPT).all()
    return where_found(log=log, answer=answer)


BENCH = Bench("reporter", stimulus, golden, most_cycles=2, short=100)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_reporter(simulate):
    simulate(BENCH)
