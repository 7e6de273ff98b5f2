import cocotb
import numpy as np

from vitalvote.golden.diagnosis.measure import Measure
from vitalvote.golden.spec.codes import Mode
from vitalvote.golden.spec.vitals import MEASURE
from vitalvote.golden.voting.vital_voter import PortBounds, VitalVoter
from vitalvote.verif.benches.bench import Bench, row_by_row
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.vectors import readings
from vitalvote.verif.replay.columns import columns

BOUNDS = {"bounds_low": 50, "bounds_high": 130, "bounds_tolerance": 3}


def stimulus(high_safety=True):
    table = {name.replace("bpm", "reading"): values for name, values in readings(900).items()}
    table["a_valid"][:20] = table["b_valid"][:60] = False
    return table | BOUNDS | {"bounds_high_safety": high_safety}


def golden(given):
    voter, bounds = VitalVoter(), PortBounds(*BOUNDS.values(), given["bounds_high_safety"][0])
    pairs = zip(row_by_row(given, "a", Measure), row_by_row(given, "b", Measure), strict=True)
    return columns(vital=[voter.step(*pair, bounds) for pair in pairs])


BENCH = Bench("vital_voter", stimulus, golden, 24, {"vital_reading": MEASURE.lsb}, short=80)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
async def one_source_is_one_out_of_one_and_none_is_no_alarm(dut):
    got = await BENCH.verify(dut, stimulus(high_safety=False))
    assert not got["vital_alarm"][:40].any() and got["vital_mode"][40] == Mode.ONE_OF_ONE
    assert set(got["vital_mode"]) == {Mode.SAFE, Mode.ONE_OF_ONE, Mode.TWO_OF_TWO}


@cocotb.test()
@cocotb.parametrize(source=["a", "b"])
async def a_vital_that_was_measured_once_alarms_when_it_is_lost(dut, source):
    inputs = stimulus() | {"a_valid": False, "b_valid": False}
    inputs[f"{source}_valid"] = np.arange(len(inputs["a_reading"])) == 3
    got = await BENCH.verify(dut, inputs, steps=24)
    assert got["vital_alarm"].tolist() == [0] * 18 + [1] * 6


def test_vital_voter(simulate):
    simulate(BENCH)
