import cocotb
import numpy as np

from vitalvote.golden.alarms.default_rules import default_rules
from vitalvote.golden.alarms.patient import PatientState
from vitalvote.golden.alarms.rate_watch import Within
from vitalvote.golden.alarms.source_choice import Choice
from vitalvote.golden.alarms.suspicion import Suspicion
from vitalvote.golden.voting.tracker import Signs
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-09",)
STEPS = 2500


def stimulus():
    random = seeded()
    flags = ["choice_lead", "replaced", *(f"clear_{name}" for name in Within._fields)]
    return {
        **findings.leads(random, STEPS),
        **{name: sticky(random, STEPS) for name in flags},
        **findings.signs(random, STEPS, 0.35, 3),
        **findings.flag_group(random, STEPS, "suspicion", Suspicion),
        **{f"patient_{name}": wandering(random, STEPS, range(7)) for name in PatientState._fields},
        **{name: sticky(random, STEPS, 0.1) for name in ("arrested", "collapsed")},
        "signs_still": findings.now_and_then(random, STEPS, [1, 2, 4, 5, 16], 0.4, 4),
        "choice_pulse": wandering(random, STEPS, [2, 3, 4]),
    }


def golden(given):
    rows = map(
        default_rules,
        findings.lead_pairs(given),
        row_by_row(given, "signs", Signs),
        given["collapsed"].tolist(),
        row_by_row(given, "suspicion", Suspicion),
        row_by_row(given, "patient", PatientState),
        row_by_row(given, "choice", Choice),
        given["replaced"].tolist(),
        row_by_row(given, "clear", Within),
    )
    return {name: x * (given["arrested"] == 0) for name, x in columns(verdicts=list(rows)).items()}


BENCH = Bench("default_rules", stimulus, golden, most_cycles=2, short=80)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_each_reason_is_given():
    assert len(set(np.concatenate(list(golden(stimulus()).values())) >> 3)) == 8  # and none


@cocotb.test()
async def without_a_witness_nothing_is_refuted(dut):
    evidence = ("beating", "usual", "steady", "regular", "clear_low", "clear_high")
    inputs = {name: x * (not name.endswith(evidence)) for name, x in stimulus().items()}
    got = await BENCH.verify(dut, inputs, steps=500)
    assert not any(values.any() for name, values in got.items() if name != "cycles")


def test_default_rules(simulate):
    simulate(BENCH)
