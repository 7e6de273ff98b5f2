import numpy as np

from vitalvote.golden.beats.lead_matcher import Complexes, lead_matcher
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.vectors import where_found
from vitalvote.verif.replay.columns import columns

STEPS = 9000


def stimulus():
    """Each lead misses beats, reports some late, and is off by up to more than the window."""
    random, table = seeded(), {}
    beats = np.r_[np.arange(50, 6000, 70), 7500, 8800]
    for name, jitter in (("first", 0), ("second", 32)):
        late = np.where(random.random(len(beats)) < 0.2, random.integers(0, 90, len(beats)), 0)
        at = beats + late + random.integers(-jitter, jitter + 1, len(beats))
        lead = Complexes(np.zeros(STEPS, bool), *random.integers(0, 3, (2, STEPS)))
        lead.found[at], lead.late[at] = random.random(len(beats)) < 0.85, late
        table |= columns(**{name: lead})
    return table


def golden(given):
    leads = (
        Complexes(*(given[f"{n}_{f}"] for f in Complexes._fields)) for n in ("first", "second")
    )
    pairs = lead_matcher(*leads)
    assert pairs.found.sum() > 30
    return where_found(pair=pairs)


BENCH = Bench("lead_matcher", stimulus, golden, most_cycles=2)
matches, gaps, reset = BENCH.standard_tests()


def test_lead_matcher(simulate):
    simulate(BENCH)
