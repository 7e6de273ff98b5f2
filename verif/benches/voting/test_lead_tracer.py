import numpy as np

from vitalvote.golden.spec.beats import PEAK_HOLD
from vitalvote.golden.voting.lead_tracer import Marks, lead_tracer
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.replay.columns import columns

STEPS, BEATS = 24000, 220


def stimulus():
    """Spells in which a lead sees each beat, is off by the slack, or misses or adds some."""
    random = seeded()
    beats = np.cumsum(random.choice([94, 95, 96, 97, 110, 150], BEATS))

    def lead(order):
        spell = np.repeat(np.resize(order, BEATS // 22), 22)
        offsets = np.where(
            spell == 1, random.integers(-28, 29, BEATS), random.integers(0, 3, BEATS)
        )
        at = np.unique(np.r_[beats + offsets, (beats + 50)[spell == 3][::3]])
        at = at[(np.diff(at, prepend=-99) > PEAK_HOLD) & (at < STEPS - 9)]
        peak, found = np.zeros((2, STEPS), bool)
        late = np.zeros(STEPS, int)
        peak[at] = True
        found[at] = random.random(len(at)) > 0.5 * (spell[np.searchsorted(beats, at) % BEATS] == 2)
        recalled = at[~found[at]][::4] + 5
        found[recalled], late[recalled] = True, random.choice([5, 94, 95, 400], len(recalled))
        shape = random.choice(4, STEPS, p=[0.1, 0.1, 0.2, 0.6])
        return Marks(peak, found, late, shape, sticky(random, STEPS, 0.7, 600))

    return columns(first=lead([0, 0, 2, 0, 3, 0]), second=lead([0, 2, 0, 1, 0, 0, 3]))


def golden(given):
    leads = (Marks(*(given[f"{x}_{name}"] for name in Marks._fields)) for x in ("first", "second"))
    table = columns(tracing=lead_tracer(*leads))
    assert all(0.1 < values.mean() < 0.95 for values in table.values())
    return table


BENCH = Bench("lead_tracer", stimulus, golden, short=1500)
matches, gaps, reset = BENCH.standard_tests()


def test_lead_tracer(simulate):
    simulate(BENCH)
