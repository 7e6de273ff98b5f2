import cocotb

from vitalvote.golden.beats.rate_counter import Reading
from vitalvote.golden.spec.codes import Severity
from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.spec.voting import WINDOW
from vitalvote.golden.voting.voter import Voter
from vitalvote.verif.benches.bench import Bench, row_by_row
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.benches.vectors import readings
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-05",)


def stimulus(steps=700, **settings):
    """Rates are on an even grid, so that their mean is exact and the models cannot part."""
    table = readings(steps, seed=len(settings))
    for name in ("a_bpm", "b_bpm"):
        table[name] -= table[name] % (2 * WORDS.correlated.lsb)
    return table | Settings(**settings, word_lengths=WORDS).ports()


def golden(given):
    settings = Settings(
        rules="published" if given["settings_published"][0] else "default",
        scheme="high_safety" if given["settings_high_safety"][0] else "high_availability",
        r_threshold=float(given["settings_r_threshold"][0] * WORDS.r_threshold.lsb),
        **{f"{n}_bpm": int(given[f"settings_{n}_bpm"][0]) for n in ("low", "high", "tolerance")},
    )
    model = Voter()
    rows = zip(row_by_row(given, "a", Reading), row_by_row(given, "b", Reading), strict=True)
    return columns(vote=[model.step(a, b, settings) for a, b in rows])


LONG_UNDER = ("icarus",)
BENCH = Bench(
    "voter", stimulus, golden, most_cycles=1000, budgets={"vote_r": WORDS.r.lsb}, short=WINDOW + 8
)
matches, gaps, reset = BENCH.standard_tests()
AT_RESET = {"vote_case": 8, "vote_code": 4008, "vote_severity": Severity.CRITICAL, "vote_fault": 1}
holds = holding_test(BENCH, AT_RESET, steps=WINDOW + 2)


@cocotb.test()
async def published_rules_and_other_settings(dut):
    changed = {"rules": "published", "scheme": "high_availability", "r_threshold": 0.75}
    await BENCH.verify(dut, stimulus(300, low_bpm=70, high_bpm=100, **changed))


def test_voter(simulate):
    simulate(BENCH)
