from vitalvote.golden.beats.rate_counter import Reading
from vitalvote.golden.voting.lead_stand_in import lead_stand_in
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.replay.columns import columns

STEPS = 2500


def stimulus():
    """Rates on and beside each bound."""
    random = seeded()

    def often(share):
        return random.random(STEPS) < share

    def reading():
        bpm = random.choice([40, 64, 72, 81, 140, 500], STEPS) + random.integers(-1, 2, STEPS) / 16
        faults = often(0.3) * random.choice([1, 2, 4, 8, 8, 16, 16, 32], STEPS)
        return Reading(bpm, often(0.9), often(0.5), often(0.5), faults)

    flags = {name: often(0.7) for name in ("borne_out_a", "borne_out_b", "unequal")}
    bounds = {
        "low_bpm": random.choice([40, 64], STEPS),
        "high_bpm": random.choice([81, 140], STEPS),
    }
    return columns(a=reading(), b=reading()) | flags | bounds


def golden(given):
    rows = [row_by_row(given, name, Reading) for name in "ab"]
    rows += [zip(given["borne_out_a"], given["borne_out_b"], strict=True)]
    rows += [given[name] for name in ("unequal", "low_bpm", "high_bpm")]
    a, b, traced, alarm = map(list, zip(*map(lead_stand_in, *rows), strict=True))
    table = columns(a_vote=a, b_vote=b, traced=traced, alarm=alarm)
    assert any(alarm) and all((table[f"{x}_vote_bpm"] != given[f"{x}_bpm"]).any() for x in "ab")
    return table


BENCH = Bench("lead_stand_in", stimulus, golden, most_cycles=2)
matches, gaps, reset = BENCH.standard_tests()


def test_lead_stand_in(simulate):
    simulate(BENCH)
