import cocotb
import numpy as np

from vitalvote.golden.beats.rate_counter import rate_counter
from vitalvote.golden.series import held
from vitalvote.golden.spec import beats as spec
from vitalvote.verif.benches.bench import Bench
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.benches.vectors import beat_train, detection_from, eventful_beats
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-04",)


def ticking(table, every=25):
    return table | {"tick": np.arange(len(table["beat_found"])) % every == every - 1}


def golden(given):
    beats, health, _ = detection_from(given)
    at = np.flatnonzero(given["tick"])
    each_tick = columns(reading=rate_counter(beats, health, given["tick"]))
    return {name: held(at, values, len(beats.found)) for name, values in each_tick.items()}


BENCH = Bench(
    "rate_counter",
    lambda: ticking(eventful_beats()),
    golden,
    most_cycles=115,
    budgets={"reading_bpm": WORDS.rate.lsb},
)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
@cocotb.parametrize((("interval", "bpm"), [(750, 20), (192, 78.125), (50, 300), (1, 468.75)]))
async def exact_rates_over_the_whole_range(dut, interval, bpm):
    got = await BENCH.verify(dut, ticking(beat_train([interval] * 3, tail=30), every=5))
    assert got["reading_bpm"][-1] == bpm // WORDS.rate.lsb * WORDS.rate.lsb


@cocotb.test()
async def the_rate_decays_and_then_goes_invalid(dut):
    got = await BENCH.verify(dut, ticking(beat_train([100] * 12, tail=1000)))
    after = got["reading_bpm"][1225::25]
    falling = after[after > 0]
    assert falling[0] == 150 and falling[-1] < 100 and (np.diff(falling) <= 0).all()
    assert not got["reading_valid"][1203 + spec.TIMEOUT_FRAMES + 25 :].any()


def test_rate_counter(simulate):
    simulate(BENCH)
