import cocotb
import numpy as np

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.diagnosis.oximeter import Calibration, Oximetry, oximeter
from vitalvote.golden.spec import oximetry
from vitalvote.golden.spec.formats import SAMPLE
from vitalvote.verif.benches.bench import Bench, full_scale, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns
from vitalvote.verif.stimulus.synthetic import beat_times, light

VERIFIES = ("RQ-12",)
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
BENCH = Bench("oximeter", stimulus, golden, budgets=BUDGETS, short=550)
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
async def the_host_gives_way_only_to_a_far_lower_reading(dut):
    inputs = stimulus(5, ratio=(0.8, 0.8))
    inputs |= {"host_spo2": np.resize([70, 93, 95], 1250), "host_spo2_valid": True}
    got = await BENCH.verify(dut, inputs)
    assert got["oximetry_spo2"][1200:1203].round().tolist() == [70, 93, 90]


@cocotb.test()
async def full_scale_light_is_no_finger(dut):
    inputs = stimulus(3)
    inputs |= {"red_value": full_scale(SAMPLE, 750), "host_spo2_valid": 0}
    assert not (await BENCH.verify(dut, inputs))["oximetry_spo2_valid"].any()


LEVEL, PERIOD = 4096, 2 * oximetry.SMOOTH
BRIGHTEST = LEVEL * oximetry.SMOOTH


def square(red, infrared=640, rests=0):
    """Pulses whose smoothed lights fall from BRIGHTEST by exactly so much, each after a rest."""
    red, infrared, rests = np.broadcast_arrays(red, infrared, rests)
    ends = np.cumsum(rests + PERIOD) + PERIOD
    frame = np.arange(ends[-1] + 2)
    lights = np.full((2, len(frame)), LEVEL)
    for end, swings in zip(ends, np.c_[red, infrared], strict=True):
        dips = (swings[:, None] + np.arange(oximetry.SMOOTH)) // oximetry.SMOOTH
        lights[:, end - oximetry.SMOOTH : end] -= dips
    return columns(
        red=Samples(lights[0], frame >= 0),
        infrared=Samples(lights[1], frame >= 0),
        beat=np.isin(frame, [PERIOD - 1, *ends - 1]),
        good=frame >= 0,
        host=Oximetry(*np.zeros((4, len(frame)))),
        calibration=Calibration(frame < 0, 0 * frame, 0.0 * frame),
    )


@cocotb.test()
async def each_knot_of_the_textbook_curve_is_exact(dut):
    for ratio in np.r_[3, 3.25, 4:19] / 8:
        got = await BENCH.verify(dut, square([int(640 * ratio)] * 3))
        want = np.clip(110 - 25 * ratio, 60, 100)
        assert 0 <= want - got["ours_reading"][-1] < oximetry.SPO2.lsb


@cocotb.test()
async def swings_on_each_limit(dut):
    least, most = oximetry.LEAST_SWING * oximetry.SMOOTH, BRIGHTEST // 4 - 1
    swings = [400, 400, 400, least - 1, least - 1, least, most, most + 1, 400]
    await BENCH.verify(dut, square(swings, 640))
    await BENCH.verify(dut, square(640, swings))


@cocotb.test()
async def a_lost_sample_of_either_light_spoils_the_pulses_that_it_touches(dut):
    inputs = square(seeded().integers(300, 1200, 40))
    beats = np.flatnonzero(inputs["beat"])
    for number, early in enumerate([0, 1, *range(oximetry.SMOOTH - 3, oximetry.SMOOTH + 2)]):
        inputs[f"{('infrared', 'red')[number % 2]}_valid"][beats[5 + 5 * number] - early] = False
    await BENCH.verify(dut, inputs)


@cocotb.test()
async def a_stale_average_begins_afresh(dut):
    rest = oximetry.STALE_FRAMES - PERIOD
    inputs = square([400] * 3 + [900] * 5, rests=[0, 0, 0, rest, 0, rest + 1, 0, 0])
    got = await BENCH.verify(dut, inputs)
    assert got["ours_valid"][inputs["beat"]].tolist() == [0, 0, 0, 1, 1, 1, 0, 0, 1]


@cocotb.test()
async def a_table_is_out_of_use_while_it_is_rewritten(dut):
    inputs, table = square([600] * 8), oximetry.knots(CURVE)
    for frame, knot in [*enumerate(range(oximetry.KNOTS)), (90, 1), (110, 0), (150, 16)]:
        inputs["calibration_write"][frame], inputs["calibration_knot"][frame] = 1, knot
        inputs["calibration_spo2"][frame] = table[knot]
    got = await BENCH.verify(dut, inputs, gaps=seeded())
    assert (got["ours_reading"][[100, 140, 170]] < 85).tolist() == [1, 0, 1]


@cocotb.test()
async def nothing_is_shown_until_there_is_a_value(dut):
    inputs = square([600] * 2)
    inputs["host_spo2_valid"][30:] = inputs["host_spo2"][30:] = 1
    got = await BENCH.verify(dut, inputs)
    assert not any(got[name][:30].any() for name in got if name != "cycles")


def test_oximeter(simulate):
    simulate(BENCH)
