import cocotb

from vitalvote.golden.alarms.ecg_watch import EcgWatch
from vitalvote.golden.alarms.suspicion import Suspicion
from vitalvote.golden.spec.alarm_codes import Alarm, mask_of, span
from vitalvote.golden.voting.tracker import Signs
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.benches.findings import wandering

VERIFIES = ("RQ-08",)
STEPS = 1200


def stimulus():
    random = seeded()
    return findings.leads(random, STEPS) | {
        **findings.signs(random, STEPS, 0.1),
        **findings.flag_group(random, STEPS, "suspicion", Suspicion),
        "chosen": sticky(random, STEPS),
        "afib": sticky(seeded(1), STEPS, 0.2),
        "pvcs_per_minute": wandering(random, STEPS, range(10, 60)),
    }


def golden(given):
    chosen, *rest = (given[name].tolist() for name in ("chosen", "pvcs_per_minute", "afib"))
    signs, suspicion = row_by_row(given, "signs", Signs), row_by_row(given, "suspicion", Suspicion)
    masks = list(map(EcgWatch().step, findings.lead_pairs(given), chosen, signs, suspicion, *rest))
    every = span(Alarm.ASYSTOLE, Alarm.TACHYCARDIA) | span(Alarm.PVC_RUN, Alarm.IRREGULAR)
    assert findings.bits_seen(masks) == every | mask_of("ecg_lost afib pause")
    return {"conditions": masks}


BENCH = Bench("ecg_watch", stimulus, golden, most_cycles=2, short=140)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH)


@cocotb.test()
@cocotb.parametrize(lead=["lead1", "lead2"])
async def an_ecg_is_lost_only_once_a_lead_has_had_a_beat(dut, lead):
    inputs = stimulus()
    for name in (name for name in inputs if name.endswith(("_present", "_beats"))):
        inputs[name][:12] = 0
    inputs[f"{lead}_tally_beats"][6] = 1
    got = await BENCH.verify(dut, inputs, steps=12)
    assert (got["conditions"] >> Alarm.ECG_LOST & 1).tolist() == [0] * 6 + [1] * 6


@cocotb.test()
@cocotb.parametrize(pulses=[0, 4])
async def leads_that_never_beat_are_asystole_unless_a_pulse_is_found(dut, pulses):
    inputs = stimulus()
    for name in inputs:
        inputs[name][:20] = name.endswith(("_present", "_still"))
    inputs["signs_beating"][:20] = pulses
    got = await BENCH.verify(dut, inputs, steps=20)
    assert (got["conditions"] >> Alarm.ASYSTOLE & 1).tolist() == [0] * 15 + [not pulses] * 5


def test_ecg_watch(simulate):
    simulate(BENCH)
