from vitalvote.golden.alarms.pulse_watch import PulseWatch
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test

STEPS = 2500


def stimulus():
    random = seeded()
    return findings.pulses(random, STEPS) | {"ecg_credible": sticky(random, STEPS, 0.7, 8)}


def golden(given):
    masks = list(map(PulseWatch().step, findings.pulse_rows(given), given["ecg_credible"]))
    assert set(masks) == {0, 1 << Alarm.NO_PULSE, 1 << Alarm.PULSE_LOST}
    return {"conditions": masks}


BENCH = Bench("pulse_watch", stimulus, golden, most_cycles=2, short=600)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH)


def test_pulse_watch(simulate):
    simulate(BENCH)
