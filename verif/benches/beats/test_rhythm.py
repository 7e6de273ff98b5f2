import cocotb
import numpy as np

from vitalvote.golden.beats.rhythm import rhythm
from vitalvote.golden.spec import beats as spec
from vitalvote.verif.benches.bench import Bench
from vitalvote.verif.benches.vectors import beat_train, detection_from, eventful_beats
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-04",)


def golden(given):
    state = rhythm(*detection_from(given)[:2])
    interval = np.where(state.closed | state.overdue, state.interval, np.nan)
    return columns(state=state._replace(interval=interval))


BENCH = Bench("rhythm", eventful_beats, golden, most_cycles=4)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def one_ectopic_beat_is_no_change_of_rate(dut):
    got = await BENCH.verify(dut, beat_train([150] * 13 + [100, 200] + [150] * 6))
    assert (got["state_depth"][2000:] == spec.MOST_INTERVALS).all()
    assert not got["state_erratic"][2000:].any()


def test_rhythm(simulate):
    simulate(BENCH)
