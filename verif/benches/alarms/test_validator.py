import cocotb
import numpy as np

from vitalvote.golden.alarms.findings import Rulings
from vitalvote.golden.alarms.validator import Validator
from vitalvote.golden.spec.alarm_codes import Alarm, Reason
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

STEPS = 700


def stimulus():
    random = seeded()
    conditions = sum(sticky(random, STEPS, 0.4, 9) << alarm for alarm in map(int, Alarm))
    published = sticky(random, STEPS, 0.2, 100)
    return findings.rulings(random, STEPS, 25) | {"conditions": conditions, "published": published}


def golden(given):
    rulings = row_by_row(given, "rulings", Rulings)
    rows = map(Validator().step, given["conditions"].tolist(), rulings, given["published"])
    return columns(standing=list(rows))


BENCH = Bench("validator", stimulus, golden, most_cycles=3 * len(Alarm) + 1, short=30)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH, steps=30)


@cocotb.test()
async def a_rejected_alarm_is_judged_again_and_a_kept_one_stays(dut):
    """The witness speaks for 20 s, fails for one tick, and speaks again."""
    ticks, beats = np.arange(90), Reason.BEATS << 3
    inputs = dict.fromkeys(stimulus(), 0) | {"conditions": (ticks >= 10) & (ticks < 80)}
    got = await BENCH.verify(dut, inputs | {"rulings_asystole": beats * (ticks != 40)})
    assert np.flatnonzero(got["standing_present"]).tolist() == list(range(10, 83))
    assert np.flatnonzero(got["standing_kept"]).tolist() == list(range(40, 83))
    assert np.flatnonzero(got["standing_refuted"]).tolist() == [*range(27, 40), *range(68, 90)]


def test_validator(simulate):
    simulate(BENCH)
