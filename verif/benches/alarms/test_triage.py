import cocotb
import numpy as np

from vitalvote.golden.alarms.triage import Triage
from vitalvote.golden.spec.alarm_codes import Alarm, mask_of
from vitalvote.golden.spec.triage import LULL_TICKS, Ranks
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

STEPS = 1500


def stimulus():
    """With the default ranks, and for the last third with any."""
    random = seeded()
    shares = {alarm: 0.03 if Ranks().high >> alarm & 1 else 0.25 for alarm in map(int, Alarm)}
    kept = sum(sticky(random, STEPS, share, 25) << alarm for alarm, share in shares.items())
    ranks = np.repeat(random.integers(1 << len(Alarm), size=(3, 15)), STEPS // 15, axis=1)
    ranks[:, : 2 * STEPS // 3] = np.c_[list(Ranks())]
    return columns(kept=kept, answered=random.random(STEPS) < 0.02, rank=Ranks(*ranks))


def golden(given):
    kept, answered = (given[name].tolist() for name in ("kept", "answered"))
    return columns(calls=list(map(Triage().step, kept, answered, row_by_row(given, "rank", Ranks))))


BENCH = Bench("triage", stimulus, golden, most_cycles=len(Alarm) + 2, short=60)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH, steps=40)


@cocotb.test()
async def the_longest_timers_run_out(dut):
    ticks = np.arange(LULL_TICKS + 100)
    kept = mask_of("hr_low no_rate afib") * (ticks % 40 < 8)
    kept += mask_of("couplet") * np.isin(ticks, (0, 601)) + mask_of("bigeminy") * (ticks % 602 == 0)
    got = await BENCH.verify(dut, columns(kept=kept, answered=False, rank=Ranks()))
    assert np.count_nonzero(np.diff(got["calls_audible"] >> Alarm.HR_LOW & 1, prepend=0) > 0) == 2
    assert got["calls_resumed"][601] >> Alarm.COUPLET & 1
    assert not got["calls_resumed"][602] >> Alarm.BIGEMINY & 1


def test_triage(simulate):
    simulate(BENCH)
