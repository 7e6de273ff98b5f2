import cocotb
import numpy as np

from vitalvote.golden.alarms.annunciator import annunciator
from vitalvote.golden.series import since_last, tick_flags
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.golden.spec.triage import Ranks
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

STEPS = 3000
VFIB, COUPLET, NO_RATE = (1 << alarm for alarm in (Alarm.VFIB, Alarm.COUPLET, Alarm.NO_RATE))
DEFAULT, EVERY = Ranks(), (1 << len(Alarm)) - 1


def stimulus(latching=True, rank=DEFAULT):
    """Ticks come every few frames, so that the timers run out."""
    random = seeded()
    kept = sum(sticky(random, STEPS, 0.06, 150) << alarm for alarm in map(int, Alarm))
    buttons = {name: sticky(random, STEPS, 0.02, 4) for name in ("acknowledge", "pause", "renewed")}
    tick = random.random(STEPS) < 0.2
    audible = since_last(tick, np.repeat(random.integers(EVERY, size=STEPS // 50), 50))
    given = columns(tick=tick, kept=kept, audible=audible, rank=rank)
    return given | buttons | {"latching": latching, "pause_s": 5}


def golden(given):
    flags = (given[name] for name in ("tick", "kept", "audible", "renewed", "acknowledge", "pause"))
    policy = bool(given["latching"][0]), int(given["pause_s"][0])
    return columns(panel=annunciator(*flags, *policy, row_by_row(given, "rank", Ranks)[0]))


BENCH = Bench("annunciator", stimulus, golden, most_cycles=4, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def scene(seconds, kept, acknowledge=(0, 0), pause=(0, 0), renewed=(0, 0)):
    """Each mask and each button with the span of seconds for which it is on."""
    time_s = np.arange(seconds * FRAME_HZ) / FRAME_HZ

    def during(start, end):
        return (time_s >= start) & (time_s < end)

    return {
        "tick": tick_flags(len(time_s)),
        "kept": sum(mask * during(*when) for mask, when in kept.items()),
        "acknowledge": during(*acknowledge),
        "pause": during(*pause),
        "renewed": during(*renewed),
        "latching": True,
        "pause_s": 3,
        **columns(audible=EVERY, rank=DEFAULT),
    }


def rises(flags):
    return np.flatnonzero(np.diff(flags, prepend=0) > 0) / FRAME_HZ


@cocotb.test()
async def without_latching(dut):
    await BENCH.verify(dut, stimulus(latching=False), steps=1200)


@cocotb.test()
async def with_other_ranks(dut):
    rank = Ranks(*seeded().integers(EVERY, size=3).tolist())
    await BENCH.verify(dut, stimulus(rank=rank), steps=1200)


@cocotb.test()
@cocotb.parametrize((("mask", "lethal"), [(VFIB, True), (1 << Alarm.APNOEA, False)]))
async def only_a_lethal_alarm_cannot_be_lowered_or_silenced(dut, mask, lethal):
    inputs = scene(1, {mask: (0, 1)}) | columns(audible=0, rank=Ranks(0, 0, EVERY))
    got = await BENCH.verify(dut, inputs)
    assert got["panel_red"].any() == got["panel_sound"].any() == lethal != got["panel_cyan"].any()


@cocotb.test()
@cocotb.parametrize(
    (("mask", "lamp", "pulses", "hz"), [(VFIB, "red", 10, 2.5), (NO_RATE, "yellow", 3, 0.625)])
)
async def bursts_and_flashes(dut, mask, lamp, pulses, hz):
    got = await BENCH.verify(dut, scene(6, {mask: (0, 6)}))
    assert len(rises(got["panel_sound"])) == pulses and rises(got["panel_sound"])[0] < 0.5
    np.testing.assert_allclose(np.diff(rises(got[f"panel_{lamp}"])), 1 / hz)
    assert (got["panel_technical"][-1], got["panel_patient"][-1]) in ((0, 3), (2, 0))


@cocotb.test()
async def a_high_alarm_is_latched_until_it_is_acknowledged(dut):
    got = await BENCH.verify(dut, scene(5, {VFIB: (0, 1), COUPLET: (0, 1)}, acknowledge=(4, 5)))
    assert got["panel_shown"][[200, 990, 1010]].tolist() == [VFIB | COUPLET, VFIB, 0]


@cocotb.test()
async def a_pause_is_timed_and_leaves_the_lamp_on_even_with_the_button_stuck(dut):
    got = await BENCH.verify(dut, scene(5, {VFIB: (0, 5)}, pause=(1, 5)))
    assert not got["panel_sound"][250:999].any() and got["panel_sound"][999]
    assert len(rises(got["panel_red"][250:999])) >= 7


@cocotb.test()
async def a_new_high_alarm_ends_a_pause(dut):
    got = await BENCH.verify(dut, scene(3, {COUPLET: (0, 3), VFIB: (2, 3)}, pause=(1, 1.1)))
    assert got["panel_paused"][[600, 624]].tolist() == [1, 0] and got["panel_sound"][624]


@cocotb.test()
@cocotb.parametrize(button=["acknowledge", "pause"], mask=[VFIB, 1 << Alarm.APNOEA])
async def a_new_episode_of_arrest_sounds_though_the_last_was_silenced(dut, button, mask):
    got = await BENCH.verify(dut, scene(3, {mask: (0, 3)}, renewed=(2, 2.5), **{button: (1, 1.1)}))
    assert not got["panel_sound"][255:624].any() and got["panel_sound"][624] == (mask == VFIB)


@cocotb.test()
@cocotb.parametrize(button=["acknowledge", "pause"], first=[0, 1])
async def an_alarm_and_a_button_in_the_first_frames(dut, button, first):
    inputs = scene(0.4, {1 << Alarm.ASYSTOLE: (0, 1)})
    inputs["tick"][0], inputs[button][first] = True, True
    await BENCH.verify(dut, inputs)


@cocotb.test()
async def an_acknowledged_alarm_of_the_patient_sounds_again(dut):
    inputs = scene(4, {COUPLET: (0, 4)}, acknowledge=(0.1, 0.2))
    got = await BENCH.verify(dut, inputs | {"tick": np.arange(4 * FRAME_HZ) % 10 == 0})
    assert len(rises(got["panel_sound"])) == 2 and got["panel_cyan"].all()


def test_annunciator(simulate):
    simulate(BENCH)
