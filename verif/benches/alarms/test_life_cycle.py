import cocotb
import numpy as np

from vitalvote.golden.alarms import life_cycle
from vitalvote.golden.alarms.findings import Verdicts
from vitalvote.golden.alarms.life_cycle import LifeCycle, Sounding
from vitalvote.golden.spec.alarm_codes import Alarm, Reason, mask_of, verdict_code
from vitalvote.golden.spec.life_cycle import LIFE_CYCLE, LULL_TICKS
from vitalvote.golden.spec.ranks import Ranks
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, long_test, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.driver import ON_ICARUS, Driver
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-10",)
STEPS, BEATS = 300 if ON_ICARUS else 1500, verdict_code(Reason.BEATS)
GIVEN = Sounding(Ranks(), latching=True, pause_s=3, published=False)


def stimulus():
    """With the default ranks, and for the last third with any."""
    random = seeded()
    shares = {alarm: 0.05 if Ranks().high >> alarm & 1 else 0.25 for alarm in map(int, Alarm)}
    conditions = sum(sticky(random, STEPS, share, 20) << alarm for alarm, share in shares.items())
    ranks = np.repeat(random.integers(1 << len(Alarm), size=(3, 15)), STEPS // 15, axis=1)
    ranks[:, : 2 * STEPS // 3] = np.c_[list(Ranks())]
    latching, published = (sticky(random, STEPS, share, 60) for share in (0.7, 0.2))
    given = Sounding(Ranks(*ranks), latching, random.integers(12, size=STEPS), published)
    renewed, answered = random.random((2, STEPS)) < 0.03
    table = columns(conditions=conditions, renewed=renewed, answered=answered, given=given)
    return table | findings.verdicts(random, STEPS, 25)


def golden(given):
    names = (f"given_{name}" for name in Sounding._fields[1:])
    sounding = map(
        Sounding, row_by_row(given, "given_rank", Ranks), *(given[x].tolist() for x in names)
    )
    conditions, *flags = (given[name].tolist() for name in ("conditions", "renewed", "answered"))
    steps = map(
        LifeCycle().step, conditions, row_by_row(given, "verdicts", Verdicts), *flags, sounding
    )
    masks, calls = map(list, zip(*steps, strict=True))
    return columns(masks=masks, calls=calls)


BENCH = Bench("life_cycle", stimulus, golden, most_cycles=5 * len(Alarm) + 2, short=20)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH, steps=20)


def test_the_random_inputs_take_every_row_of_the_table(monkeypatch):
    asked, transition = set(), life_cycle.transition
    monkeypatch.setattr(life_cycle, "transition", lambda *x: asked.add(x) or transition(*x))
    golden(BENCH.codes(stimulus()))

    def row(phase, cues):
        rows = (x for x in LIFE_CYCLE if phase in x.sources and cues & x.when == x.when)
        return next((x for x in rows if not cues & x.unless), None)

    assert {row(*x) for x in asked} == {*LIFE_CYCLE, None}


def scene(**inputs):
    return dict.fromkeys(stimulus(), 0) | columns(given=GIVEN, **inputs)


def ticks_of(mask, alarm=Alarm.ASYSTOLE):
    return np.flatnonzero(mask >> alarm & 1).tolist()


@cocotb.test()
async def a_rejected_alarm_is_judged_again_and_a_kept_one_stays(dut):
    """The witness speaks for 20 s, fails for one tick, and speaks again."""
    ticks = np.arange(90)
    inputs = scene(conditions=(ticks >= 10) & (ticks < 80), verdicts_asystole=BEATS * (ticks != 40))
    got = await BENCH.verify(dut, inputs)
    assert ticks_of(got["masks_present"]) == list(range(10, 83))
    assert ticks_of(got["masks_kept"]) == ticks_of(got["calls_audible"]) == list(range(40, 83))
    assert ticks_of(got["masks_refuted"]) == [*range(27, 40), *range(68, 90)]
    assert ticks_of(got["calls_latched"]) == list(range(83, 90))


@cocotb.test()
async def a_witness_is_named_only_if_it_held_for_the_whole_window(dut):
    witness = np.repeat([4, 2], [10, 30])
    got = await BENCH.verify(dut, scene(verdicts_asystole=BEATS + witness))
    assert ticks_of(got["calls_in_turn"]) == list(range(10, 37))


@cocotb.test()
@cocotb.parametrize(alarm=[Alarm.VFIB, Alarm.APNOEA, Alarm.GLUCOSE_LOST])
async def an_acknowledged_alarm_sounds_again_unless_it_is_technical(dut, alarm):
    """Only an arrest is renewed."""
    ticks = np.arange(14)
    inputs = scene(conditions=1 << alarm, answered=np.isin(ticks, (2, 10)), renewed=ticks == 12)
    again = {Alarm.VFIB: [8, 9, 12, 13], Alarm.APNOEA: [8, 9], Alarm.GLUCOSE_LOST: []}[alarm]
    got = await BENCH.verify(dut, inputs)
    assert ticks_of(got["calls_audible"], alarm) == [0, 1, *again]
    assert got["calls_alerted"][12] == (alarm == Alarm.VFIB)


@cocotb.test()
@cocotb.parametrize(alarm=[Alarm.VFIB, Alarm.APNOEA])
async def only_a_lethal_alarm_cannot_be_lowered_or_silenced(dut, alarm):
    inputs = scene(conditions=np.full(2, 1 << alarm), given_rank=Ranks(0, 0, (1 << len(Alarm)) - 1))
    got = await BENCH.verify(dut, inputs)
    assert got["calls_audible"].any() == (alarm == Alarm.VFIB)


@long_test
async def evidence_for_exactly_a_window_and_for_a_tick_less(dut):
    """Then the conditions and the evidence end together, while the alarms are still present."""
    driver = Driver(dut, BENCH.block)
    for window in sorted({alarm.row.timing.window for alarm in Alarm} - {1}):
        for onset in (window - 2, window - 1):
            ticks = np.arange(onset + 9)
            verdicts = Verdicts._make([BEATS * (ticks < onset + 7)] * len(Verdicts._fields))
            conditions = ((1 << len(Alarm)) - 1) * ((ticks >= onset) & (ticks < onset + 7))
            await BENCH.verify(dut, scene(conditions=conditions, verdicts=verdicts), driver)


@long_test
async def the_longest_timers_run_out(dut):
    ticks = np.arange(LULL_TICKS + 100)
    conditions = mask_of("hr_low afib") * (ticks % 40 < 8) + mask_of("no_rate") * (ticks % 40 < 5)
    conditions += mask_of("couplet") * np.isin(ticks, (0, 608))
    got = await BENCH.verify(
        dut, scene(conditions=conditions + mask_of("bigeminy") * (ticks % 609 == 0))
    )
    assert np.count_nonzero(np.diff(got["calls_audible"] >> Alarm.HR_LOW & 1, prepend=0) > 0) == 2
    assert got["calls_resumed"][608] >> Alarm.COUPLET & 1
    assert not got["calls_resumed"][609] >> Alarm.BIGEMINY & 1


def test_life_cycle(simulate):
    simulate(BENCH)
