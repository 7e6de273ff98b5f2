import cocotb
import numpy as np

from vitalvote.golden.alarms.arrhythmia import arrhythmia
from vitalvote.golden.beats.lead_matcher import Complexes
from vitalvote.golden.series import tick_flags
from vitalvote.golden.spec.codes import KIND_LETTERS, Shape
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.benches.vectors import beat_train
from vitalvote.verif.replay.columns import columns

# Kinds of beats, and the interval before each.
SCRIPT = [
    ("NNNNN", [100] * 5),
    ("N", [200]),
    ("NNVVN", [100, 100, 60, 60, 120]),
    ("VNVNVN", [60, 120] * 3),
    ("VVQVVVVN", [80] * 6 + [50, 100]),
    ("VVVVVV", [80, 80, 110, 80, 80, 80]),
    ("N" * 24, [50] * 20 + [90, 50, 90, 50]),
    ("N" * 8, [60, 95] * 4),
    ("N" * 8, [210, 210, 210, 210, 600, 210, 210, 60]),
]


def stimulus():
    found = beat_train([gap for _, gaps in SCRIPT for gap in gaps], tail=130)["beat_found"]
    random, kinds = seeded(), "Q" + "".join(kinds for kinds, _ in SCRIPT)
    kind, shape = random.integers(0, 3, len(found)), random.integers(0, 4, len(found))
    kind[found] = [KIND_LETTERS.index(letter) for letter in kinds]
    shape[found] = np.take([Shape.STRANGE, Shape.SAME, Shape.ECTOPIC], kind[found])
    connected = np.ones(len(found), bool)
    connected[-450:-440] = False
    qrs = Complexes(found, np.where(found, 0, 77), kind)
    tick = tick_flags(len(found))
    given = columns(qrs=qrs, shape=shape, readable=np.arange(len(found)) % 500 > 20)
    return given | columns(connected=connected, tick=tick, limits=findings.LIMITS)


def golden(given):
    qrs = Complexes(*(given[f"qrs_{name}"] for name in Complexes._fields))
    others = (given[name] for name in ("shape", "connected", "readable"))
    rows = arrhythmia(qrs, *others, findings.limits_of(given))
    return findings.on_ticks(given, columns(rhythms=rows))


BENCH = Bench("arrhythmia", stimulus, golden, short=400)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
async def each_rhythm_comes_in_its_turn(dut):
    inputs = stimulus()
    got = await BENCH.verify(dut, inputs)
    order = [
        "missed",
        "couplet",
        "bigeminy",
        "vtach",
        "run",
        "tachy",
        "irregular",
        "brady",
        "pause",
        "still",
    ]
    first = [np.flatnonzero(got[f"rhythms_{name}"])[0] for name in order]
    assert first == sorted(first)
    assert got["rhythms_vtach"][inputs["tick"]].sum() <= 2  # a slow beat broke the second run


@cocotb.test()
async def random_beats(dut):
    random, inputs = seeded(1), stimulus()
    steps = len(inputs["tick"])
    beats = {"qrs_found": random.random(steps) < 0.03, "qrs_late": random.integers(0, 20, steps)}
    kinds = {"qrs_kind": wandering(random, steps, [0, 1, 1, 2, 2], 150)}
    await BENCH.verify(dut, inputs | beats | kinds, steps=4000)


def beats_of(intervals, letters):
    found = beat_train(intervals, tail=130)["beat_found"]
    kind = np.zeros(len(found), int)
    kind[found] = [KIND_LETTERS.index(letter) for letter in letters]
    return columns(
        qrs=Complexes(found, 0 * kind, kind),
        readable=kind >= 0,
        shape=np.take([Shape.STRANGE, Shape.SAME, Shape.ECTOPIC], kind),
        connected=kind >= 0,
        tick=tick_flags(len(found)),
        limits=findings.LIMITS,
    )


@cocotb.test()
async def intervals_on_each_limit_and_outages_among_them(dut):
    """The limits are short, so that many beats fit. Spells of each kind of beat and spacing."""
    random, limits = seeded(2), findings.LIMITS._replace(brady=36, tachy=24, vtach=76, pause=70)
    spacings = [
        [23],
        [23, 23, 23, 24],
        [37, 37, 37, 36],
        [74, 75, 75, 76],
        [32, 32, 36, 37, 56, 57],
    ]
    spacings += [[30, 50, 51], [20, 45], [70, 71]]
    patterns = ["N", "N", "N", "V", "NV", "VVVVVVN", "NNNNNQ"]
    intervals, letters = [], "V"
    for number in range(16):
        intervals += [*random.choice(spacings[number % len(spacings)], 18)]
        letters += (patterns[number % len(patterns)] * 18)[:18]
    inputs = beats_of([*intervals, 1100, 30], letters + "NN") | columns(limits=limits)
    inputs["connected"] = random.random(len(inputs["tick"])) > 0.002
    inputs["readable"] = random.random(len(inputs["tick"])) > 0.01
    await BENCH.verify(dut, inputs)


@cocotb.test()
async def a_missed_beat_needs_even_beats_before_it(dut):
    """An eighth apart is even, and a missed beat is over 1.75 times as long."""
    intervals = [32, 32, 32, 36, 64, 32, 32, 37, 70, 32, 32, 56, 32, 32, 57, 32, 32, 32, 32, 64]
    got = await BENCH.verify(dut, beats_of(intervals, "N" * 21))
    assert got["rhythms_missed"].any()
    await BENCH.verify(dut, beats_of([32, 32, 32, 32, 32, 64, 32], "NNNNVNNN"))


@cocotb.test()
async def an_irregular_rhythm_needs_enough_changes_that_are_large_enough(dut):
    jumpy = np.where(np.cumsum(seeded(3).random(90) < 0.7) % 2, 30, 55)
    for intervals in (jumpy, [30, 51] * 5, [30, 50] * 5, [176, 197] * 4 + [176]):
        await BENCH.verify(dut, beats_of(intervals, "N" * (len(intervals) + 1)))


def test_arrhythmia(simulate):
    simulate(BENCH)
