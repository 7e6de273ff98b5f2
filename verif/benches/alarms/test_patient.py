import cocotb
import numpy as np

from vitalvote.golden.alarms.continuity import Signs
from vitalvote.golden.alarms.cuff_watch import Cuff
from vitalvote.golden.alarms.line_watch import Line
from vitalvote.golden.alarms.patient import Patient
from vitalvote.golden.spec.alarm_codes import Alarm, mask_of
from vitalvote.golden.spec.machines import CIRCULATION, HEART, Circulation, Heart
from vitalvote.golden.spec.timing import ticks
from vitalvote.golden.spec.witnesses import FINGERS, LEADS, LINE, STALE_TICKS
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.replay.columns import columns

STEPS = 6000
ASYSTOLE, VFIB, VTACH, NO_PULSE = map(mask_of, ("asystole", "vfib", "vtach", "no_pulse"))


def stimulus():
    random = seeded()
    conditions, kept = (
        sum(sticky(random, STEPS, share, 30) << bit for bit in range(len(Alarm)))
        for share in (0.15, 0.5)
    )
    return {
        **findings.signs(random, STEPS, 0.25, 40),
        **findings.flag_group(random, STEPS, "line", Line, 0.2, 30),
        "conditions": conditions,
        "kept": kept,
        "present": wandering(random, STEPS, [0, 3, 7, 16, 31], 30),
        "suspect": sticky(random, STEPS, 0.2, 20),
        "published": sticky(random, STEPS, 0.1, 20),
        **findings.flag_group(random, STEPS, "cuff", Cuff, 0.08, 20),
    }


def golden(given):
    conditions, kept, present = (given[x].tolist() for x in ("conditions", "kept", "present"))
    signs, line = row_by_row(given, "signs", Signs), row_by_row(given, "line", Line)
    cuff = row_by_row(given, "cuff", Cuff)
    rows = (conditions, kept, present, signs, line, cuff, given["suspect"], given["published"])
    held, state, renewed = map(list, zip(*map(Patient().step, *rows), strict=True))
    return columns(held=held, state=state, renewed=renewed)


BENCH = Bench("patient", stimulus, golden, most_cycles=3, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH)


def story(*spells):
    """Each spell is its seconds, and the inputs that are not zero in it. Every sensor is on."""
    idle, counts = dict.fromkeys(stimulus(), 0) | {"present": 31}, [ticks(s) for s, _ in spells]
    return {name: np.repeat([(idle | x)[name] for _, x in spells], counts) for name in idle}


def own(sources):
    return {f"signs_{name}": sources for name in ("beating", "alive", "unchanged", "returned")}


def shows(alarm):
    return {"conditions": alarm, "kept": alarm}


def visits(states, kind):
    return [kind(state) for state in states[np.diff(states, prepend=-1) != 0]]


@cocotb.test()
async def the_random_inputs_take_every_short_transition(dut):
    got = await BENCH.verify(dut, stimulus())
    for table, states in ((HEART, got["state_heart"]), (CIRCULATION, got["state_circulation"])):
        taken = set(zip(states[:-1].tolist(), states[1:].tolist(), strict=True))
        for row in (row for row in table if row.ticks <= ticks(8)):
            assert any((source, row.to) in taken for source in row.sources), row


@cocotb.test()
@cocotb.parametrize(present=[LEADS, LEADS | FINGERS])
async def a_sensor_that_never_gives_a_pulse_is_an_alarm(dut, present):
    got = await BENCH.verify(dut, story((10, own(LEADS) | {"present": present})))
    assert got["held"][-1] == mask_of("pulse_lost") * (present != LEADS)


@cocotb.test()
async def a_probe_that_is_found_to_be_off_has_not_stopped(dut):
    """A frozen wave is silent for a second before it is called stuck. There is no ECG."""
    frozen = {"signs_silent": FINGERS}
    got = await BENCH.verify(dut, story((5, own(FINGERS)), (1, frozen), (15, {"present": 0})))
    assert not (got["held"] & NO_PULSE).any() and got["held"][-1] == mask_of("pulse_lost")


@cocotb.test()
@cocotb.parametrize(alarm=[ASYSTOLE, VFIB])
async def a_rhythm_that_returns_with_no_pulse_leaves_no_gap_in_the_alarm(dut, alarm):
    """The hand moves throughout, so the pulse is never seen to stop."""
    back = own(LEADS) | {"kept": alarm}
    got = await BENCH.verify(dut, story((5, own(31)), (10, shows(alarm)), (15, back)))
    assert got["held"][ticks(5) :].all() and got["held"][-1] == NO_PULSE
    assert visits(got["state_circulation"], Circulation)[-2:] == [
        Circulation.DOUBTED,
        Circulation.STOPPED,
    ]


@cocotb.test()
@cocotb.parametrize(present=[0, 31])
async def time_alone_ends_no_arrest(dut, present):
    still = shows(ASYSTOLE) | {"signs_silent": FINGERS}
    got = await BENCH.verify(dut, story((5, still), (300, {"kept": ASYSTOLE, "present": present})))
    assert got["held"][-1] == ASYSTOLE and got["state_circulation"][-1] == Circulation.STOPPED


@cocotb.test()
@cocotb.parametrize(alarm=[ASYSTOLE, VFIB, NO_PULSE])
async def strange_beats_end_an_arrest_only_when_they_outlast_any_compressions(dut, alarm):
    first = {"signs_silent": FINGERS} if alarm == NO_PULSE else shows(alarm)
    beats = {"kept": alarm, "signs_beating": 31, "signs_alive": 31}
    got = await BENCH.verify(dut, story((4, first), (185, beats)))
    assert (got["held"][ticks(4) : ticks(183)] == alarm).all() and not got["held"][-1] & alarm


@cocotb.test()
@cocotb.parametrize(seconds=[3.5, 4])
async def only_a_long_run_is_held(dut, seconds):
    got = await BENCH.verify(dut, story((seconds, shows(VTACH)), (4, {"kept": VTACH})))
    assert got["held"][-1] == VTACH * (seconds == 4)


@cocotb.test()
@cocotb.parametrize(unbroken=[True, False])
async def only_a_line_that_never_stopped_ends_fibrillation(dut, unbroken):
    writhing = shows(VFIB) | {"suspect": 1}
    spells = (STALE_TICKS / 2, own(LINE)), (1, writhing | own(LINE * unbroken))
    got = await BENCH.verify(dut, story(*spells, (12, writhing | own(LINE))))
    assert got["state_heart"][-1] == (Heart.MISREAD if unbroken else Heart.FIBRILLATION)
    assert (got["held"][-1] & VFIB == 0) == unbroken


@cocotb.test()
async def fibrillation_that_comes_back_is_a_new_episode(dut):
    between = own(LEADS) | {"kept": VFIB, "present": LEADS}
    got = await BENCH.verify(dut, story((5, shows(VFIB)), (4, between), (5, shows(VFIB))))
    assert (got["held"] == VFIB).all() and np.flatnonzero(got["renewed"]).tolist() == [
        1,
        ticks(9) + 1,
    ]


def test_patient(simulate):
    simulate(BENCH)
