import cocotb
import numpy as np

from vitalvote.golden.alarms.cuff_watch import Cuff
from vitalvote.golden.alarms.line_watch import Line
from vitalvote.golden.alarms.observations import EcgShows
from vitalvote.golden.alarms.patient import Patient
from vitalvote.golden.spec.machines import CIRCULATION, HEART, IN_ARREST, Circulation, Heart
from vitalvote.golden.spec.sources import FINGERS, LEADS, LINE, STALE_TICKS
from vitalvote.golden.spec.timing import ticks
from vitalvote.golden.voting.tracker import Signs
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-08",)
STEPS = 6000
ALARMED, STILL = {"alarmed": 1}, {"signs_still": FINGERS, "signs_quiet": FINGERS}
ASYSTOLE, VF = ALARMED | {"ecg_asystole": 1}, ALARMED | {"ecg_fibrillation": 1, "ecg_suspect": 1}


def stimulus():
    random = seeded()
    return {
        **findings.signs(random, STEPS, 0.25, 40),
        **findings.flag_group(random, STEPS, "line", Line, 0.2, 30),
        **findings.flag_group(random, STEPS, "ecg", EcgShows, 0.1, 20),
        **findings.flag_group(random, STEPS, "cuff", Cuff, 0.08, 20),
        "signs_present": wandering(random, STEPS, [0, 3, 7, 16, 31], 30),
        "alarmed": sticky(random, STEPS, 0.3, 30),
    }


def golden(given):
    groups = {"ecg": EcgShows, "signs": Signs, "line": Line, "cuff": Cuff}
    rows = (row_by_row(given, *group) for group in groups.items())
    state, renewed = map(list, zip(*map(Patient().step, *rows, given["alarmed"]), strict=True))
    return columns(state=state, arrest=[x.heart in IN_ARREST for x in state], renewed=renewed)


BENCH = Bench("patient", stimulus, golden, most_cycles=2, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH)


def story(*spells):
    """Each spell is its seconds, and the inputs that are not zero in it. Every sensor is on."""
    idle, counts = (
        dict.fromkeys(stimulus(), 0) | {"signs_present": 31},
        [ticks(s) for s, _ in spells],
    )
    return {name: np.repeat([(idle | x)[name] for _, x in spells], counts) for name in idle}


def own(sources):
    return {f"signs_{name}": sources for name in ("beating", "own", "usual")}


def stopped(got):
    return got["state_circulation"] == Circulation.STOPPED


@cocotb.test()
async def the_random_inputs_take_every_short_transition(dut):
    got = await BENCH.verify(dut, stimulus())
    for table, states in ((HEART, got["state_heart"]), (CIRCULATION, got["state_circulation"])):
        taken = set(zip(states[:-1].tolist(), states[1:].tolist(), strict=True))
        for row in (row for row in table if row.ticks <= ticks(8)):
            assert any((source, row.to) in taken for source in row.sources), row


@cocotb.test()
@cocotb.parametrize(present=[LEADS, LEADS | FINGERS])
async def a_sensor_that_never_gives_a_pulse_is_unreadable(dut, present):
    got = await BENCH.verify(dut, story((10, own(LEADS) | {"signs_present": present})))
    assert (got["state_circulation"][-1] == Circulation.UNREADABLE) == (present != LEADS)


@cocotb.test()
async def a_probe_that_is_found_to_be_off_has_not_stopped(dut):
    """A frozen wave is silent for a second before it is called stuck. There is no ECG."""
    got = await BENCH.verify(dut, story((5, own(FINGERS)), (1, STILL), (15, {"signs_present": 0})))
    assert not stopped(got).any() and got["state_circulation"][-1] == Circulation.UNREADABLE


@cocotb.test()
@cocotb.parametrize(shows=[ASYSTOLE, VF])
async def a_rhythm_that_returns_with_no_pulse_leaves_no_gap_in_the_alarm(dut, shows):
    """The hand moves throughout, so the pulse is never seen to stop."""
    got = await BENCH.verify(dut, story((5, own(31)), (10, shows), (15, own(LEADS) | ALARMED)))
    assert (got["arrest"] | stopped(got))[ticks(5) :].all() and not got["arrest"][-1]


@cocotb.test()
@cocotb.parametrize(present=[0, 31])
async def time_alone_ends_no_arrest(dut, present):
    waiting = ALARMED | {"signs_present": present}
    got = await BENCH.verify(dut, story((5, ASYSTOLE | STILL), (300, waiting)))
    assert got["arrest"][-1] and stopped(got)[-1]


@cocotb.test()
@cocotb.parametrize(first=[ASYSTOLE, VF, STILL])
async def strange_beats_end_an_arrest_only_when_they_outlast_any_compressions(dut, first):
    got = await BENCH.verify(dut, story((4, first), (185, ALARMED | {"signs_beating": 31})))
    lasting = stopped(got) if first is STILL else got["arrest"]
    assert lasting[ticks(4) : ticks(183)].all() and not lasting[-1]


@cocotb.test()
async def a_pulse_beside_a_still_lead_does_not_end_a_stop(dut):
    """Compressions can be just like the pulse."""
    pumping = own(LINE) | ALARMED | {"signs_quiet": LEADS}
    got = await BENCH.verify(dut, story((4, own(LEADS) | STILL), (30, pumping), (4, own(31))))
    assert stopped(got)[ticks(4) : ticks(34)].all() and not stopped(got)[-1]


@cocotb.test()
@cocotb.parametrize(seconds=[3.5, 4])
async def only_a_long_run_is_held(dut, seconds):
    got = await BENCH.verify(dut, story((seconds, {"ecg_tachycardia": 1}), (4, {})))
    assert (got["state_heart"][-1] == Heart.TACHYCARDIA) == (seconds == 4)


@cocotb.test()
@cocotb.parametrize(unbroken=[True, False])
async def only_a_pulse_that_never_stopped_ends_fibrillation(dut, unbroken):
    spells = (STALE_TICKS / 2, own(LINE)), (1, VF | own(LINE * unbroken)), (12, VF | own(LINE))
    got = await BENCH.verify(dut, story(*spells))
    assert got["state_heart"][-1] == (Heart.MISREAD if unbroken else Heart.FIBRILLATION)


@cocotb.test()
async def fibrillation_that_comes_back_is_a_new_episode(dut):
    between = own(LEADS) | ALARMED | {"signs_present": LEADS}
    got = await BENCH.verify(dut, story((5, VF), (4, between), (5, VF)))
    assert got["arrest"].all() and np.flatnonzero(got["renewed"]).tolist() == [0, ticks(9)]


def test_patient(simulate):
    simulate(BENCH)
