import numpy as np

from vitalvote.golden.diagnosis.measure import Measure
from vitalvote.golden.diagnosis.signature import BeatSummary, Plan, Signature
from vitalvote.golden.spec import signature as spec
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.findings import on_ticks, wandering
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-13",)
STEPS = 900


def stimulus():
    """It trains and monitors; is loaded with another signature; then trains with no pressure."""
    random, step = seeded(), np.arange(STEPS)

    def wander(usual, spread):
        return (
            usual
            + random.normal(0, spread, STEPS)
            + (step > 60) * wandering(random, STEPS, [0, 0, -25, 25], 25)
        )

    rr = wander(190, 6).round()
    words = [90 << 8, 110 << 8, 170 << 8, 1, 4 << 8, 900 << 8, 0]
    address, word, write = (
        random.integers(28, 42, STEPS),
        np.zeros(STEPS, int),
        np.zeros(STEPS, bool),
    )
    address[400:407], word[400:407], write[400:407] = (
        np.arange(spec.MEANS_AT, spec.WORDS),
        words,
        True,
    )
    address[600], write[600] = spec.READY_AT, True
    valid = (step < 600) | (step > 700)
    return columns(
        tick=(random.random(STEPS) < 0.9) & ~write,
        quiet=sticky(random, STEPS, 0.8, 4),
        published=step // 70 % 3 == 2,
        hr=Measure(wander(80, 4), True),
        systolic=Measure(wander(120, 2) * valid, valid),
        beats=BeatSummary(rr * (random.random(STEPS) < 0.7), rr + 3, random.random(STEPS) < 0.05),
        plan=Plan(
            10, wandering(random, STEPS, range(8), 20), wandering(random, STEPS, range(4), 20), 0
        ),
    ) | {"access_write": write, "access_read": 1, "access_address": address, "access_word": word}


def golden(given):
    groups = {"hr": Measure, "systolic": Measure, "beats": BeatSummary, "plan": Plan}
    rows = zip(*(row_by_row(given, *group) for group in groups.items()), strict=True)
    signature, words, verdicts = Signature(), [], []
    for step, (hr, systolic, beats, plan) in enumerate(rows):
        words.append(signature.read(given["access_address"][step]))
        if given["access_write"][step]:
            signature.write(given["access_address"][step], given["access_word"][step])
        if given["tick"][step]:
            verdicts.append(
                signature.step(
                    hr, systolic, beats, given["quiet"][step], plan, given["published"][step]
                )
            )
    table = on_ticks(given, columns(verdict=verdicts))
    assert {0, 1, 2, 4} <= set(table["verdict_flags"][given["tick"]])
    return table | {"word": words}


# A variance is off by its mean's last bit times twice that mean's distance from the first sample.
BENCH = Bench("signature", stimulus, golden, budgets={"word": 40}, short=50)
matches, gaps, reset = BENCH.standard_tests()


def test_signature(simulate):
    simulate(BENCH)
