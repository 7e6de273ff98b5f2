import numpy as np

from vitalvote.golden.alarms.rate_confirmation import Confirmed
from vitalvote.golden.alarms.rate_watch import rate_watch
from vitalvote.golden.beats.rate_counter import Reading
from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.voting.voter import Vote
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

STEPS = 600
SETTINGS = Settings(low_bpm=50, high_bpm=120, brady_bpm=40, tachy_bpm=140)
RATES = [80] * 12 + [limit + step for limit in (40, 50, 120, 140) for step in (-1 / 16, 0, 1 / 16)]


def stimulus():
    random, table = seeded(), {f"vote_{name}": 0 for name in Vote._fields}
    for name in ("ecg", "hr", "a", "b"):
        table |= {f"{name}_{field}": 0 for field in (*Reading._fields, "replaced")}
        table |= {f"{name}_bpm": random.choice(RATES, STEPS)}
        table |= {f"{name}_valid": random.random(STEPS) < 0.8}
    flags = {f"vote_{name}": random.random(STEPS) < 0.6 for name in ("alarm", "valid", "fault")}
    return table | flags | SETTINGS.ports()


def golden(given):
    groups = {"ecg": Reading, "hr": Confirmed, "a": Reading, "b": Reading, "vote": Vote}
    rows = zip(*(row_by_row(given, *group) for group in groups.items()), strict=True)
    masks, clear = zip(*(rate_watch(*row, SETTINGS) for row in rows), strict=True)
    assert findings.bits_seen(masks).bit_count() == 4
    return columns(conditions=np.array(masks), clear=list(clear))


BENCH = Bench("rate_watch", stimulus, golden, most_cycles=7, short=40)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_rate_watch(simulate):
    simulate(BENCH)
