import cocotb
import numpy as np

from vitalvote.golden.alarms.default_rules import DefaultRules
from vitalvote.golden.alarms.rate_watch import Within
from vitalvote.golden.alarms.source_choice import Choice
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
        "desaturated": sticky(random, STEPS, 0.2, 15),
        "choice_pulse": wandering(random, STEPS, [2, 3, 4]),
        "asystole_s": wandering(random, STEPS, range(8), 30),
    }


def golden(given):
    rows = map(
        DefaultRules().step,
        findings.lead_pairs(given),
        findings.pulse_rows(given),
        given["desaturated"].tolist(),
        row_by_row(given, "choice", Choice),
        given["replaced"].tolist(),
        row_by_row(given, "clear", Within),
        given["asystole_s"].tolist(),
    )
    table = columns(rulings=list(rows))
    assert len(set(np.concatenate(list(table.values())) >> 3)) == 9  # each reason, and none
    return table


BENCH = Bench("default_rules", stimulus, golden, most_cycles=10, short=80)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH, starts=6, steps=6)


@cocotb.test()
async def without_a_witness_nothing_is_refuted(dut):
    inputs, driver = stimulus(), Driver(dut, BENCH.block)
    evidence = ("credible", "brisk", "calm", "steady", "settled", "low", "high")
    inputs |= {name: 0 * inputs[name] for name in inputs if name.endswith(evidence)}
    await driver.reset()
    got = await driver.run(BENCH.codes(inputs), steps=500)
    assert not any(values.any() for name, values in got.items() if name != "cycles")


def test_default_rules(simulate):
    simulate(BENCH)
