import numpy as np

from vitalvote.golden.alarms.afib_watch import afib_watch
from vitalvote.golden.beats.lead_matcher import Complexes
from vitalvote.golden.spec.codes import BeatKind
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

STEPS = 20_000


def stimulus():
    """The second lead fibrillates, and is chosen at first. The other is regular."""
    random, leads = seeded(), {}
    for name, spread in (("qrs1", 0), ("qrs2", 0.14)):
        beats = np.cumsum(110 * random.lognormal(0, spread, STEPS // 100)).astype(int)
        late = np.repeat(random.integers(20, size=STEPS), 400)[:STEPS]
        found = np.isin(np.arange(STEPS) - late, beats)
        kind = random.choice(list(BeatKind), STEPS, p=(0.01, 0.98, 0.01))
        leads[name] = Complexes(found, late, kind)
    return columns(chosen=np.arange(STEPS) < 0.6 * STEPS, **leads)


def golden(given):
    leads = (Complexes._make(given[f"qrs{n}_{x}"] for x in Complexes._fields) for n in (1, 2))
    fibrillating = afib_watch(given["chosen"], *leads)
    assert fibrillating.any() and not fibrillating[-1]
    return {"fibrillating": fibrillating}


BENCH = Bench("afib_watch", stimulus, golden, short=400)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_afib_watch(simulate):
    simulate(BENCH)
