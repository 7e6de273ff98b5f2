import cocotb
import numpy as np

from vitalvote.golden.alarms.continuity import Signs
from vitalvote.golden.alarms.default_rules import DefaultRules
from vitalvote.golden.alarms.line_watch import Line
from vitalvote.golden.alarms.rate_watch import Within
from vitalvote.golden.alarms.source_choice import Choice
from vitalvote.golden.alarms.suspicion import Suspicion
from vitalvote.golden.spec.alarm_codes import Reason, verdict_code
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.benches.driver import Driver
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.replay.columns import columns

STEPS = 1500


def stimulus():
    random = seeded()
    flags = ["choice_lead", "replaced", *(f"clear_{name}" for name in Within._fields)]
    return {
        **findings.leads(random, STEPS),
        **findings.pulses(random, STEPS),
        **{name: sticky(random, STEPS) for name in flags},
        **findings.signs(random, STEPS, 0.35, 25),
        **findings.flag_group(random, STEPS, "line", Line, 0.15),
        **findings.flag_group(random, STEPS, "suspicion", Suspicion),
        "arrested": sticky(random, STEPS, 0.05, 15),
        "choice_pulse": wandering(random, STEPS, [2, 3, 4]),
    }


def golden(given):
    rows = map(
        DefaultRules().step,
        findings.lead_pairs(given),
        findings.pulse_rows(given),
        row_by_row(given, "signs", Signs),
        row_by_row(given, "line", Line),
        row_by_row(given, "suspicion", Suspicion),
        given["arrested"].tolist(),
        row_by_row(given, "choice", Choice),
        given["replaced"].tolist(),
        row_by_row(given, "clear", Within),
    )
    table = columns(verdicts=list(rows))
    assert len(set(np.concatenate(list(table.values())) >> 3)) == 9  # each reason, and none
    return table


BENCH = Bench("default_rules", stimulus, golden, most_cycles=3, short=80)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH, starts=6, steps=6)


@cocotb.test()
async def without_a_witness_nothing_is_refuted(dut):
    inputs, driver = stimulus(), Driver(dut, BENCH.block)
    evidence = (
        "beating",
        "alive",
        "unchanged",
        "familiar",
        "unbroken",
        "above_brady",
        "steady",
        "clear_low",
        "clear_high",
    )
    inputs |= {name: 0 * inputs[name] for name in inputs if name.endswith(evidence)}
    await driver.reset()
    got = await driver.run(BENCH.codes(inputs), steps=500)
    assert not any(values.any() for name, values in got.items() if name != "cycles")


@cocotb.test()
async def a_witness_is_named_only_if_it_held_for_the_whole_window(dut):
    """The line beats, then the finger beside it, then the finger alone."""
    beating = np.repeat([16, 20, 4], [5, 5, 30])
    inputs = dict.fromkeys(stimulus(), 0) | {"choice_pulse": 2, "signs_beating": beating}
    driver = Driver(dut, BENCH.block)
    await driver.reset()
    line, finger = (verdict_code(Reason.BEATS, source) for source in (4, 2))
    got = (await driver.run(BENCH.codes(inputs)))["verdicts_asystole"].tolist()
    assert got == [line] * 10 + [verdict_code(Reason.IN_TURN)] * 27 + [finger] * 3


def test_default_rules(simulate):
    simulate(BENCH)
