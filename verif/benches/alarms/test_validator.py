import cocotb
import numpy as np

from vitalvote.golden.alarms.findings import Verdicts
from vitalvote.golden.alarms.validator import Validator
from vitalvote.golden.spec.alarm_codes import Alarm, Reason
from vitalvote.golden.spec.alarms import TIMINGS
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.driver import Driver
from vitalvote.verif.replay.columns import columns

STEPS = 700


def stimulus():
    random = seeded()
    conditions = sum(sticky(random, STEPS, 0.4, 9) << alarm for alarm in map(int, Alarm))
    published = sticky(random, STEPS, 0.2, 100)
    return findings.verdicts(random, STEPS, 25) | {"conditions": conditions, "published": published}


def golden(given):
    verdicts = row_by_row(given, "verdicts", Verdicts)
    rows = map(Validator().step, given["conditions"].tolist(), verdicts, given["published"])
    return columns(masks=list(rows))


BENCH = Bench("validator", stimulus, golden, most_cycles=3 * len(Alarm) + 1, short=30)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH, steps=30)


@cocotb.test()
async def a_rejected_alarm_is_judged_again_and_a_kept_one_stays(dut):
    """The witness speaks for 20 s, fails for one tick, and speaks again."""
    ticks, beats = np.arange(90), Reason.BEATS << 3
    inputs = dict.fromkeys(stimulus(), 0) | {"conditions": (ticks >= 10) & (ticks < 80)}
    got = await BENCH.verify(dut, inputs | {"verdicts_asystole": beats * (ticks != 40)})
    assert np.flatnonzero(got["masks_present"]).tolist() == list(range(10, 83))
    assert np.flatnonzero(got["masks_kept"]).tolist() == list(range(40, 83))
    assert np.flatnonzero(got["masks_refuted"]).tolist() == [*range(27, 40), *range(68, 90)]


@cocotb.test()
async def evidence_for_exactly_a_window_and_for_a_tick_less(dut):
    """Then the conditions and the evidence end together, while the alarms are still present."""
    inputs, driver = stimulus(), Driver(dut, BENCH.block)
    for window in sorted({timing.window for timing in TIMINGS.values()} - {1}):
        for onset in (window - 2, window - 1):
            ticks = np.arange(onset + 9)
            given = dict.fromkeys(inputs, (Reason.BEATS << 3) * (ticks < onset + 7))
            conditions = ((1 << len(Alarm)) - 1) * ((ticks >= onset) & (ticks < onset + 7))
            await BENCH.verify(dut, given | {"conditions": conditions, "published": 0}, driver)


def test_validator(simulate):
    simulate(BENCH)
