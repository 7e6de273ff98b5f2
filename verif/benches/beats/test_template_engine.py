import cocotb
import numpy as np

from vitalvote.golden.beats.qrs_detector import qrs_detector
from vitalvote.golden.beats.template_engine import TemplateEngine
from vitalvote.golden.spec import monitor as mon
from vitalvote.golden.spec.formats import WAVE
from vitalvote.hdl.beats.template_engine import COMPARE, LEARN, PUSH, REPLACE
from vitalvote.verif.benches.bench import Bench
from vitalvote.verif.benches.vectors import with_ectopics


def orders(wave, beats):
    """Push the wave. After each frame in `beats`, give its (order, late, bank) rows."""
    rows = []
    for frame, value in enumerate(wave):
        rows += [(PUSH, 0, 0, value), *((*row, 0) for row in beats.get(frame, []))]
    return dict(zip(("order", "late", "bank", "wave"), np.array(rows).T, strict=True))


def stimulus():
    """Normal and ectopic beats, some late, on both banks; the first while the history is short."""
    detection = qrs_detector(with_ectopics(9, 110, [5, 9]))
    beats = {20: [(COMPARE, 0, 0), (REPLACE, 0, 1), (COMPARE, 2, 1)]}
    for index, frame in enumerate(np.flatnonzero(detection.beats.found)):
        late = 90 * (index % 3)
        keep = [(COMPARE, late, 1), (REPLACE, late, 1), (COMPARE, late, 0), (LEARN, late, 0)]
        beats[frame + late] = keep if index else [(REPLACE, 0, 0)]
    return orders(np.floor(detection.wave), beats)


def golden(given):
    model = TemplateEngine(given["wave"][given["order"] == PUSH], mon.QRS_WINDOW)
    results, frame = np.full((len(FORMATS), len(given["order"])), np.nan), -1
    for step, order in enumerate(given["order"]):
        late, bank = int(given["late"][step]), int(given["bank"][step])
        if order == PUSH:
            frame += 1
        elif order == COMPARE:
            results[:, step] = model.compare(frame, late, bank)
        elif order == LEARN:
            model.learn(bank)
        else:
            model.replace(frame, late, bank)
    return dict(zip(FORMATS, results, strict=True))


# Each result is four logarithms, each good to 1.5 of its last bit, of a template that is rounded.
FORMATS = {"result_unlikeness": mon.UNLIKENESS, "result_widening": mon.WIDENING}
BUDGETS = dict.fromkeys(FORMATS, 8 * mon.UNLIKENESS.lsb)
# The rest are rounded down to sixteenths.
COARSE = {"result_size": mon.SIZE, "result_growth": mon.RATIO, "result_width": mon.RATIO}
BUDGETS |= dict.fromkeys(COARSE, mon.RATIO.lsb + 4 * mon.UNLIKENESS.lsb)
FORMATS |= COARSE
BENCH = Bench("template_engine", stimulus, golden, 620, BUDGETS, FORMATS, short=350)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def full_scale_against_itself_and_its_opposite(dut):
    wave = np.repeat(np.resize([WAVE.highest, WAVE.lowest], 100), 2)
    wave = np.r_[wave, np.full(100, WAVE.lowest), np.full(100, WAVE.highest)]
    same = [(REPLACE, 0, 0), (COMPARE, 0, 0), (LEARN, 0, 0), (COMPARE, 0, 0)]
    got = await BENCH.verify(dut, orders(wave, {199: same, 299: same, 399: [(COMPARE, 0, 0)]}))
    assert got["result_unlikeness"][203] <= 2 * mon.UNLIKENESS.lsb
    assert got["result_unlikeness"][-1] > 3.99


def test_template_engine(simulate):
    simulate(BENCH)
