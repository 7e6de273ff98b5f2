import cocotb
import numpy as np

from vitalvote.golden.alarms.arrest_hold import ASYSTOLE, NO_PULSE, VFIB, VTACH, ArrestHold
from vitalvote.golden.alarms.continuity import Signs
from vitalvote.golden.alarms.line_watch import Line
from vitalvote.golden.spec import witnesses as spec
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.benches.findings import wandering

STEPS = 3000


def stimulus():
    random = seeded()
    conditions, kept = (
        sum(sticky(random, STEPS, share, 30) << bit for bit in range(len(Alarm)))
        for share in (0.25, 0.5)
    )
    return {
        **findings.signs(random, STEPS, 0.4, 40),
        **findings.flag_group(random, STEPS, "line", Line, 0.2, 30),
        "conditions": conditions,
        "kept": kept,
        "present": wandering(random, STEPS, [0, 3, 7, 16, 31], 30),
        "suspect": sticky(random, STEPS, 0.2, 20),
    }


def golden(given):
    conditions, kept, present = (given[x].tolist() for x in ("conditions", "kept", "present"))
    signs, line = row_by_row(given, "signs", Signs), row_by_row(given, "line", Line)
    rows = (conditions, kept, present, signs, line, given["suspect"].tolist())
    return {"held": list(map(ArrestHold().step, *rows))}


BENCH = Bench("arrest_hold", stimulus, golden, most_cycles=3, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH)


@cocotb.test()
@cocotb.parametrize(alarm=[ASYSTOLE, VFIB, NO_PULSE])
async def strange_beats_end_an_arrest_only_when_they_outlast_any_compressions(dut, alarm):
    steps = spec.PATIENCE_TICKS + 2
    inputs = dict.fromkeys(stimulus(), 0) | {"present": np.full(steps, 31), "kept": alarm}
    got = await BENCH.verify(dut, inputs | {"signs_beating": 31, "signs_alive": 31})
    assert got["held"].tolist() == [alarm] * (steps - 3) + [0] * 3


@cocotb.test()
@cocotb.parametrize(ticks=[spec.SUSTAINED_TICKS, spec.SUSTAINED_TICKS + 1])
async def only_a_long_run_is_held(dut, ticks):
    inputs = dict.fromkeys(stimulus(), 0) | {"present": 31, "kept": VTACH}
    got = await BENCH.verify(dut, inputs | {"conditions": VTACH * (np.arange(20) < ticks)})
    assert got["held"][-1] == VTACH * (ticks > spec.SUSTAINED_TICKS)


@cocotb.test()
@cocotb.parametrize(gap_at=[None, 1, spec.STALE_TICKS + 4])
async def only_a_line_that_never_stopped_ends_fibrillation(dut, gap_at):
    tick = np.arange(spec.STALE_TICKS + 2 * spec.PULSE_RETURN_TICKS)
    alarm, line = VFIB * (tick >= spec.STALE_TICKS), spec.LINE * (tick != gap_at)
    inputs = dict.fromkeys(stimulus(), 0) | {"present": 31, "suspect": 1}
    inputs |= {"kept": alarm, "conditions": alarm, "signs_beating": line, "signs_unchanged": line}
    got = await BENCH.verify(dut, inputs)
    lasts = spec.PULSE_RETURN_TICKS - 1 if gap_at is None else 2 * spec.PULSE_RETURN_TICKS
    assert (got["held"] == VFIB).sum() == lasts


def test_arrest_hold(simulate):
    simulate(BENCH)
