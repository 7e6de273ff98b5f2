import cocotb
import numpy as np

from vitalvote.golden.alarms.annunciator import annunciator, answering
from vitalvote.golden.alarms.life_cycle import Calls
from vitalvote.golden.series import since_last, tick_flags
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.ranks import Ranks
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-10",)
STEPS = 3000
VFIB, COUPLET, NO_RATE = (1 << alarm for alarm in (Alarm.VFIB, Alarm.COUPLET, Alarm.NO_RATE))
DEFAULT, EVERY = Ranks(), (1 << len(Alarm)) - 1


def stimulus(rank=DEFAULT):
    """Ticks come every few frames, so that a pause runs out."""
    random = seeded()
    tick, alerted = random.random(STEPS) < 0.2, random.random(STEPS) < 0.02
    masks = (sum(sticky(random, STEPS, 0.03, 150) << x for x in map(int, Alarm)) for _ in range(5))
    calls = Calls._make(since_last(tick, x) for x in (*masks, alerted))
    buttons = {name: sticky(random, STEPS, 0.02, 4) for name in ("acknowledge", "pause")}
    return columns(tick=tick, calls=calls, rank=rank, pause_s=5, **buttons)


def golden(given):
    tick, acknowledge, rank = (
        given["tick"],
        given["acknowledge"],
        row_by_row(given, "rank", Ranks)[0],
    )
    calls = row_by_row({name: x[tick != 0] for name, x in given.items()}, "calls", Calls)
    panel = annunciator(tick, calls, acknowledge, given["pause"], int(given["pause_s"][0]), rank)
    return columns(panel=panel, answered=answering(tick, acknowledge))


BENCH = Bench("annunciator", stimulus, golden, most_cycles=3, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def scene(seconds, calls, **spans):
    """Each button, and `alerted`, is on for a span of seconds."""
    time_s = np.arange(seconds * FRAME_HZ) / FRAME_HZ
    tick = tick_flags(len(time_s))
    on = dict.fromkeys(("acknowledge", "pause", "alerted"), time_s < 0)
    on |= {name: (time_s >= start) & (time_s < end) for name, (start, end) in spans.items()}
    calls = Calls._make(
        since_last(tick, x + 0 * tick) for x in calls._replace(alerted=on.pop("alerted"))
    )
    return columns(tick=tick, calls=calls, rank=DEFAULT, pause_s=3, **on)


def sounding(mask):
    return Calls(raised=mask, audible=mask)


def rises(flags):
    return np.flatnonzero(np.diff(flags, prepend=0) > 0) / FRAME_HZ


@cocotb.test()
async def with_other_ranks(dut):
    rank = Ranks(*seeded().integers(EVERY, size=3).tolist())
    await BENCH.verify(dut, stimulus(rank=rank), steps=1200)


@cocotb.test()
@cocotb.parametrize(
    (("mask", "lamp", "pulses", "hz"), [(VFIB, "red", 10, 2.5), (NO_RATE, "yellow", 3, 0.625)])
)
async def bursts_and_flashes(dut, mask, lamp, pulses, hz):
    got = await BENCH.verify(dut, scene(6, sounding(mask)))
    assert len(rises(got["panel_sound"])) == pulses and rises(got["panel_sound"])[0] < 0.5
    np.testing.assert_allclose(np.diff(rises(got[f"panel_{lamp}"])), 1 / hz)
    assert (got["panel_technical"][-1], got["panel_patient"][-1]) in ((0, 3), (2, 0))


@cocotb.test()
async def acknowledge_acts_in_the_frame_in_which_it_is_pressed(dut):
    got = await BENCH.verify(dut, scene(0.9, Calls(COUPLET, latched=VFIB), acknowledge=(0.52, 1)))
    assert got["panel_shown"][[129, 130]].tolist() == [VFIB | COUPLET, COUPLET]
    assert got["panel_sound"][129] and not got["panel_sound"][130:].any()


@cocotb.test()
async def a_pause_is_timed_and_leaves_the_lamp_on_even_with_the_button_stuck(dut):
    got = await BENCH.verify(dut, scene(5, sounding(VFIB), pause=(1, 5)))
    assert not got["panel_sound"][250:999].any() and got["panel_sound"][999]
    assert len(rises(got["panel_red"][250:999])) >= 7


@cocotb.test()
async def a_new_high_alarm_ends_a_pause(dut):
    got = await BENCH.verify(dut, scene(3, sounding(VFIB), pause=(1, 1.1), alerted=(2, 2.5)))
    assert got["panel_paused"][[600, 624]].tolist() == [1, 0] and got["panel_sound"][624]


def test_annunciator(simulate):
    simulate(BENCH)
