from vitalvote.golden.beats.rate_counter import Reading
from vitalvote.golden.voting.channel_evidence import ChannelEvidence
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.benches.common import holding_test

VERIFIES = ("SM-01",)
STEPS = 2000
SHARES = {"erratic": 0.5, "own_near": 0.2, "other_near": 0.4, "related": 0.2, "anchored": 0.9}


def stimulus():
    random = seeded()
    table = {name: sticky(random, STEPS, share, 3) for name, share in SHARES.items()}
    for name in ("faults", "other_faults"):
        table[name] = sticky(random, STEPS, 0.2, 2) << random.integers(6, size=STEPS)
    return table


def golden(given):
    model, evidence = ChannelEvidence(), []
    for step in range(len(given["faults"])):
        row = {name: values[step].item() for name, values in given.items()}
        own = Reading(0, True, True, row.pop("erratic"), row.pop("faults"))
        other = Reading(0, True, True, False, row.pop("other_faults"))
        evidence.append(model.step(own, other, **row))
    return {"evidence": evidence}


BENCH = Bench("channel_evidence", stimulus, golden, most_cycles=1)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_channel_evidence(simulate):
    simulate(BENCH)
