import cocotb
import numpy as np

from vitalvote.golden.alarms.oximeter import Calibration, Oximetry, oximeter
from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.spec import oximetry
from vitalvote.golden.spec.formats import SAMPLE
from vitalvote.verif.benches.bench import Bench, full_scale, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns
from vitalvote.verif.stimulus.synthetic import beat_times, light

CURVE = ((0.4, 100), (0.9, 86), (1.2, 70), (2, 20))


def stimulus(seconds=14, ratio=(0.3, 2.3), pi=2.0):
    """The ratio sweeps the table. A gap, a bad pulse, a new table, and the host's values."""
    beats = beat_times(seconds, 170)
    infrared = light(seconds, beats, pi).round()
    steps, random = len(infrared), seeded()
    red = (0.6 * light(seconds, beats, pi * np.linspace(*ratio, steps))).round()
    frame = np.arange(steps)
    knot = frame - 1500
    write = (knot >= 0) & (knot < oximetry.KNOTS + 3)
    table = Calibration(write, knot % 32, oximetry.knots(CURVE).take(knot, mode="clip"))
    given = (frame > steps - 90) & (frame < steps - 30)
    return columns(
        red=Samples(red, (frame < 1000) | (frame > 1020)),
        infrared=Samples(infrared, np.ones(steps, bool)),
        beat=np.isin(frame, np.round(250 * beats + 140)),
        good=random.random(steps) < 0.9,
        host=Oximetry(np.full(steps, 91.5), given, np.full(steps, 0.75), np.roll(given, 20)),
        calibration=table,
    )


def golden(given):
    def group(name, kind):
        return kind(*(given[f"{name}_{field}"] for field in kind._fields))

    lights = (group(name, Samples) for name in ("red", "infrared"))
    rest = group("host", Oximetry), group("calibration", Calibration)
    merged, ours, theirs = oximeter(*lights, given["beat"], given["good"], *rest)
    return columns(oximetry=merged, ours=ours, theirs=theirs)


# The result's last bit, and the ratio's error of 2**-10 on the steepest curve here.
BUDGETS = {
    "oximetry_spo2": oximetry.SPO2.lsb + 63 / 2**10,
    "oximetry_pi": 2 * oximetry.PERFUSION.lsb,
}
BUDGETS["ours_reading"] = BUDGETS["oximetry_spo2"]
BENCH = Bench("oximeter", stimulus, golden, 80, BUDGETS, short=550)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
async def the_textbook_curve_and_a_reading_that_goes_stale(dut):
    inputs = stimulus(14, ratio=(0.8, 0.8), pi=0.3)
    inputs["beat"][900:] = inputs["calibration_write"][:] = False
    got = await BENCH.verify(dut, inputs | {"host_spo2_valid": 0, "host_pi_valid": 0})
    assert abs(got["oximetry_spo2"][900] - 90) < 0.3 and abs(got["oximetry_pi"][900] - 0.3) < 0.05
    assert got["oximetry_spo2_valid"][[300, 3200, 3450]].tolist() == [0, 1, 0]


@cocotb.test()
async def full_scale_light_is_no_finger(dut):
    inputs = stimulus(3)
    inputs |= {"red_value": full_scale(SAMPLE, 750), "host_spo2_valid": 0}
    assert not (await BENCH.verify(dut, inputs))["oximetry_spo2_valid"].any()


def test_oximeter(simulate):
    simulate(BENCH)
