import cocotb
import numpy as np

from vitalvote.golden.alarms.core_patient import CorePatient, Glimpse
from vitalvote.golden.beats.rate_counter import Reading
from vitalvote.golden.spec.codes import Evidence
from vitalvote.golden.spec.machines import Circulation, Heart
from vitalvote.golden.spec.timing import ticks
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-08",)
STEPS = 4000
SHARES = {"qrs": 0.6, "pulse": 0.7, "unreadable": 0.2, "vouched": 0.7}
SHARES |= {"tachycardia": 0.15, "fibrillation": 0.1}
FAULTS = [0, 0, 0, 0, 0, *map(int, Evidence)][:-2]
WELL = {"now_qrs": 1, "now_pulse": 1, "now_vouched": 1, "ppg_steady": 1}
NO_QRS = {"now_qrs": 0, "ecg_faults": Evidence.NO_RATE}
NO_PULSE = {"now_pulse": 0, "now_vouched": 0, "ppg_faults": Evidence.NO_RATE}


def stimulus():
    random = seeded()
    return {
        **{f"now_{name}": sticky(random, STEPS, share, 20) for name, share in SHARES.items()},
        **{f"{name}_faults": wandering(random, STEPS, FAULTS, 25) for name in ("ecg", "ppg")},
        "ppg_steady": sticky(random, STEPS, 0.7, 10),
        "published": sticky(random, STEPS, 0.1, 20),
    }


def golden(given):
    def reading(steady, faults):
        return Reading(0, True, steady, False, int(faults))

    ecg, ppg = (map(reading, given["ppg_steady"], given[f"{x}_faults"]) for x in ("ecg", "ppg"))
    steps = map(CorePatient().step, ecg, ppg, row_by_row(given, "now", Glimpse), given["published"])
    state, arrest = map(list, zip(*steps, strict=True))
    return columns(state=state, arrest=arrest, corrupt=[0] * len(state))


BENCH = Bench("core_patient", stimulus, golden, most_cycles=4, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def story(*spells):
    """Each spell is its seconds, and how it differs from a patient who is well."""
    idle, counts = dict.fromkeys(stimulus(), 0) | WELL, [ticks(s) for s, _ in spells]
    return {name: np.repeat([(idle | x)[name] for _, x in spells], counts) for name in idle}


@cocotb.test()
async def the_alarm_goes_on_through_compressions_and_a_rhythm_with_no_pulse(dut):
    spells = (10, {}), (10, NO_QRS | NO_PULSE), (60, NO_QRS), (30, NO_PULSE), (5, {})
    got = await BENCH.verify(dut, story(*spells))
    assert got["arrest_alarm"][ticks(15) : ticks(110)].all() and not got["arrest_alarm"][-1]
    assert got["arrest_withheld"][ticks(15) : ticks(80)].all()
    assert got["state_heart"][ticks(100)] == Heart.ORGANISED
    assert got["state_circulation"][ticks(100)] == Circulation.STOPPED


@cocotb.test()
@cocotb.parametrize(fault=[NO_QRS, NO_PULSE | {"ppg_faults": Evidence.MISSING}])
async def one_lost_sensor_is_no_arrest(dut, fault):
    got = await BENCH.verify(dut, story((10, {}), (30, fault), (10, {})))
    assert not got["arrest_alarm"].any()


def test_core_patient(simulate):
    simulate(BENCH)
