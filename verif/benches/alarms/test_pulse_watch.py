from vitalvote.golden.alarms.continuity import Signs
from vitalvote.golden.alarms.line_watch import Line
from vitalvote.golden.alarms.pulse_watch import PulseWatch
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.benches.common import fresh_starts_test, holding_test

STEPS = 1500


def stimulus():
    random = seeded()
    line = findings.flag_group(random, STEPS, "line", Line)
    return findings.pulses(random, STEPS) | findings.signs(random, STEPS) | line


def golden(given):
    rows = (row_by_row(given, name, kind) for name, kind in (("signs", Signs), ("line", Line)))
    masks = list(map(PulseWatch().step, findings.pulse_rows(given), *rows))
    assert set(masks) == {0, 1 << Alarm.NO_PULSE, 1 << Alarm.PULSE_LOST}
    return {"conditions": masks}


BENCH = Bench("pulse_watch", stimulus, golden, most_cycles=2, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH, steps=20)


def test_pulse_watch(simulate):
    simulate(BENCH)
