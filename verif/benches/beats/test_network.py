import numpy as np

from vitalvote.golden.arith.moving_sum import moving_sum
from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.beats.lead_reader import read_lead
from vitalvote.golden.spec import network as spec
from vitalvote.golden.spec.beats import ECG
from vitalvote.golden.spec.budgets import Budgets
from vitalvote.golden.spec.network import Output
from vitalvote.verif.benches.bench import Bench, long_test
from vitalvote.verif.benches.driver import ON_ICARUS
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.benches.vectors import full_scale_samples, with_ectopics, with_gap
from vitalvote.verif.formal.latency import MOST
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-01",)
BUDGET = Budgets().network_logits * WORDS.activation.lsb / spec.ACTIVATION.lsb
LOGITS = [f"lead{lead}_logit_{output.name.lower()}" for lead in "01" for output in Output]


def stimulus(seconds=0.2 if ON_ICARUS else 6):
    """The second lead is larger, the other way up, and has a gap."""
    first = with_ectopics(6, 150, [-4])
    second = with_gap(Samples(-3 * first.value, first.valid), 4, 4.5)
    table = columns(ecg0=first, ecg1=second) | {"pacer_pulse": np.arange(1500) % 700 == 60}
    return {name: values[: round(250 * seconds)] for name, values in table.items()}


def golden(given):
    """A beat is left open where a logit is within the budget of going the other way."""
    table = {}
    for number in "01":
        samples = Samples(given[f"ecg{number}_value"], given[f"ecg{number}_valid"])
        beats, logits, *front = read_lead(samples, spec.own_weights(WORDS), given["pacer_pulse"])
        own = {f"logit_{x.name.lower()}": logits[:, x] for x in Output}
        line = moving_sum(logits[:, Output.BEAT], spec.STEP_FRAMES) / spec.STEP_FRAMES
        close = np.minimum(np.abs(logits[:, Output.BEAT]), np.abs(line)) <= BUDGET
        open_ = moving_sum(1.0 * close, (spec.REFRACTORY_STEPS + 1) * spec.STEP_FRAMES) > 0
        own["found"] = np.where(open_, np.nan, beats.found)
        own |= columns(**dict(zip(("health", "rise", "waves"), front, strict=True)))
        table |= {f"lead{number}_{name}": values for name, values in own.items()}
    return table


LONG_UNDER = ("icarus", "verilator")
BENCH = Bench(
    "network",
    stimulus,
    golden,
    MOST["network"],
    dict.fromkeys(LOGITS, BUDGET),
    short=5 if ON_ICARUS else 300,
)
matches, gaps, reset = BENCH.standard_tests()


@long_test
async def beats_are_found_and_their_decisions_are_checked(dut):
    got, want = await BENCH.verify(dut, stimulus()), golden(stimulus())
    assert got["lead0_found"].sum() >= 10 and np.nansum(want["lead0_found"]) >= 3


@long_test
async def full_scale_inputs_do_not_overflow(dut):
    steps = np.arange(400)
    ramp = Samples(np.clip(8000 * np.abs(steps % 190 - 95) - 380_000, -380_000, None), steps >= 0)
    given = columns(ecg0=full_scale_samples(400, ECG), ecg1=ramp)
    await BENCH.verify(dut, given | {"pacer_pulse": 0})


def test_network(simulate):
    simulate(BENCH)
