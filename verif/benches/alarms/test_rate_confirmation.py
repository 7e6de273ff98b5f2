import cocotb
import numpy as np

from vitalvote.golden.alarms.rate_confirmation import RateConfirmation
from vitalvote.golden.beats.rate_counter import Reading
from vitalvote.golden.voting.matched_beats import MatchedRate
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.benches.driver import Driver
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.benches.vectors import readings
from vitalvote.verif.replay.columns import columns

STEPS = 1200


def stimulus():
    random, names = seeded(), {"a": "ecg", "b": "pulse"}
    table = {names[name[0]] + name[1:]: values for name, values in readings(STEPS).items()}
    flags = {"viable": sticky(random, STEPS, 0.8, 20), "published": sticky(random, STEPS, 0.3, 50)}
    table["matched_bpm"] = np.abs(table["pulse_bpm"] - random.choice([0, 2, 20], STEPS))
    table["matched_valid"] = sticky(random, STEPS)
    return table | flags | {name: sticky(random, STEPS, 0.1) for name in ("deficit", "withheld")}


def golden(given):
    rates = (row_by_row(given, name, Reading) for name in ("ecg", "pulse"))
    flags = (given[name] for name in ("viable", "deficit", "withheld", "published"))
    matched = row_by_row(given, "matched", MatchedRate)
    hr, pr = zip(*map(RateConfirmation().step, *rates, matched, *flags), strict=True)
    assert any(rate.replaced for rate in hr) and any(rate.replaced for rate in pr)
    return columns(hr=list(hr), pr=list(pr))


BENCH = Bench("rate_confirmation", stimulus, golden, most_cycles=7, short=80)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH, steps=4)


@cocotb.test()
async def a_noisy_rate_is_replaced_only_by_a_clean_one_near_the_trend(dut):
    rows = [(80, 0, 80, 0, 1), (150, 16, 82, 0, 1), (150, 16, 82, 0, 0), (150, 16, 82, 16, 1)]
    rows += [(150, 16, 110, 0, 1), (150, 0, 82, 0, 1), *[(150, 16, 82, 0, 1)] * 2]
    names = ("ecg_bpm", "ecg_faults", "pulse_bpm", "pulse_faults", "viable")
    inputs = dict.fromkeys(stimulus(), 0) | dict.fromkeys(
        ("ecg_valid", "pulse_valid", "published"), 1
    )
    inputs |= {"ecg_steady": 1, "pulse_steady": 1, "matched_bpm": [*[0] * 6, 79, 40]}
    inputs["matched_valid"] = np.greater(inputs["matched_bpm"], 0)
    inputs |= dict(zip(names, np.array(rows).T, strict=True))
    driver = Driver(dut, BENCH.block)
    await driver.reset()
    got = await driver.run(BENCH.codes(inputs))
    assert WORDS.rate.values(got["hr_bpm"]).tolist() == [80, 82, 150, 150, 150, 150, 79, 150]


@cocotb.test()
async def rates_on_each_tolerance_with_every_flag_on_its_own(dut):
    """A fifth and a sixteenth of 80 are 16 and 5. A rate that is not valid still has a number."""
    random, rates = seeded(2), [80, 80, 80, 85, 85.0625, 94, 96, 96.0625]
    inputs = {name: random.random(STEPS) < 0.5 for name in stimulus()}
    for name in ("ecg", "pulse"):
        inputs[f"{name}_bpm"] = random.choice(rates, STEPS)
        inputs[f"{name}_valid"] = random.random(STEPS) < 0.85
        inputs[f"{name}_faults"] = 16 * (random.random(STEPS) < 0.25)
    await BENCH.verify(dut, inputs | {"matched_bpm": random.choice(rates, STEPS)})


def test_rate_confirmation(simulate):
    simulate(BENCH)
