import numpy as np

from vitalvote.golden.voting.pulse_deficit import Context, PulseDeficit
from vitalvote.golden.voting.pulse_matcher import Cycle
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-11",)
STEPS = 9000


def stimulus():
    """Spells of each kind of cycle, regular or not, of lengths about those before."""
    random = seeded()

    def spells(choices, spell):
        lengths = random.geometric(1 / spell, STEPS)
        return np.repeat(random.choice(choices, STEPS), lengths)[:STEPS]

    extras = spells([0, 1, 1, 1, 2], 6)
    length = spells([120, 170, 170, 185, 260, 330], 12) + 0.0
    length *= 1 + spells([0.01, 0.03, 0.2], 15) * random.uniform(-1, 1, STEPS)
    length[-40:] = random.choice([0, 1, 1023], 40)
    share = spells([0.5, 0.49, 0.47, 0.42, 0.3], 8) * 2 / np.maximum(extras + 1, 1)
    missed = sticky(random, STEPS, 0.1, 9)
    cycle = Cycle(
        missed,
        ~missed & (random.random(STEPS) < 0.9),
        extras,
        length.astype(int),
        (length * share).astype(int),
        sticky(random, STEPS, 0.6),
        random.random(STEPS) < 0.02,
    )
    context = Context(sticky(random, STEPS, 0.95, 10), sticky(random, STEPS, 0.4, 30))
    return columns(cycle=cycle, context=context)


def golden(given):
    rows = row_by_row(given, "cycle", Cycle), row_by_row(given, "context", Context)
    table = columns(tracing=list(map(PulseDeficit().step, *rows)))
    assert all(0.02 < values.mean() < 0.8 for values in table.values())
    return table


BENCH = Bench("pulse_deficit", stimulus, golden)
matches, gaps, reset = BENCH.standard_tests()


def test_pulse_deficit(simulate):
    simulate(BENCH)
