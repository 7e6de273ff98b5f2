import numpy as np

from vitalvote.golden.alarms.run_meter import run_meter
from vitalvote.golden.beats.beat_timer import intervals
from vitalvote.golden.beats.lead_matcher import Complexes
from vitalvote.golden.beats.traits import QrsTraits
from vitalvote.golden.series import held, tick_flags
from vitalvote.golden.spec.alarms import LONGEST
from vitalvote.hdl import ports
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.benches.vectors import beat_train
from vitalvote.verif.replay.columns import columns

LIMIT = 48  # as if frames were slower, to get more beats from them


def stimulus():
    """Spells of like beats, of alternating ones and of anything at all, with a pause."""
    random = seeded()
    spans = [*wandering(random, 150, [33, 41, 42, 47, 48, 53, 54, 70], 8), 1400, *[36, 50] * 8]
    found = beat_train(spans, tail=130)["beat_found"]
    at, steps = np.flatnonzero(found), len(found)
    wild, traits = sticky(random, len(at), 0.3, 5), {}
    for name, wire in vars(ports.QrsTraits()).items():
        usual = wandering(random, len(at), np.clip(range(-20, 70), wire.min, None), 12)
        usual = np.abs(usual + random.integers(-4, 5, len(at))) if wire.min == 0 else usual
        values = np.where(wild, random.integers(wire.min, wire.max, len(at)), usual)
        traits[f"traits_{name}"] = held(at, values, steps)
    late = np.zeros(steps, int)
    per_beat = {
        "qrs_kind": wandering(random, len(at), range(3)),
        "shape": wandering(random, len(at), [0, 1, 2, 2, 3]),
        "interval": intervals(found, late, LONGEST),
    }
    return (
        traits
        | {name: held(at, values, steps) for name, values in per_beat.items()}
        | {"qrs_found": found, "qrs_late": late, "tick": tick_flags(steps), "limit": LIMIT}
    )


def golden(given):
    qrs = Complexes(given["qrs_found"], given["qrs_late"], given["qrs_kind"])
    traits = QrsTraits._make(given[f"traits_{name}"] for name in QrsTraits._fields)
    table = columns(run=run_meter(qrs, given["shape"], traits, LIMIT))
    assert all(values.min() < values.max() for values in table.values())
    return findings.on_ticks(given, table)


BENCH = Bench("run_meter", stimulus, golden, most_cycles=3, short=400)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_run_meter(simulate):
    simulate(BENCH)
