import cocotb
import numpy as np

from vitalvote.golden.beats.qrs_detector import qrs_detector
from vitalvote.golden.beats.template_engine import TemplateEngine
from vitalvote.golden.spec import monitor as mon
from vitalvote.golden.spec.formats import WAVE
from vitalvote.hdl.beats.template_engine import COMPARE, LEARN, PUSH, REPLACE
from vitalvote.hdl.beats.template_store import FIRST_LEAD, SECOND_LEAD, SIGNATURE
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.vectors import with_ectopics


def orders(wave, beats, which=FIRST_LEAD):
    """Push the wave, and noise in the other lead. After each frame in `beats`, give its orders."""
    rows, noise = [], seeded().integers(-999, 999, len(wave))
    for frame, value in enumerate(wave):
        for lead in (SECOND_LEAD, FIRST_LEAD):
            own = (lead == SECOND_LEAD) == (which == SECOND_LEAD)
            rows += [(PUSH, lead, value if own else noise[frame])]
            rows += [(order, which, 0) for order in beats.get(frame, []) * own]
    table = dict(zip(("order", "which", "wave"), np.array(rows).T, strict=True))
    return table | {f"template_port_{name}": 0 for name in ("point", "write", "value")}


def stimulus(which=FIRST_LEAD):
    """Normal and ectopic beats; the first while the history is short."""
    detection = qrs_detector(with_ectopics(9, 110, [5, 9]))
    beats = {20: [COMPARE, REPLACE], 70: [COMPARE, REPLACE], 72: [COMPARE]}
    for index, frame in enumerate(np.flatnonzero(detection.beats.found) + mon.OPINION_WAIT):
        beats[frame] = [COMPARE, LEARN if index % 7 else REPLACE]
    return orders(np.floor(detection.wave), beats, which)


def golden(given):
    second = given["which"] == SECOND_LEAD
    own = (given["order"] == PUSH) & (second == second[given["order"] != PUSH][0])
    model = TemplateEngine(given["wave"][own], mon.QRS_WINDOW)
    results, frame = np.full((len(FORMATS), len(given["order"])), np.nan), -1
    for step, order in enumerate(given["order"]):
        if order == PUSH:
            frame += own[step]
        elif order == COMPARE:
            results[:, step] = model.compare(frame, 0)
        elif order == LEARN:
            model.learn()
        else:
            model.replace(frame, 0)
    return dict(zip(FORMATS, results, strict=True)) | {"template_port_data": [np.nan]}


# The unlikeness is four logarithms, each good to 1.5 of its last bit, of a rounded template.
# The rest are rounded down to sixteenths.
FORMATS = {"result_unlikeness": mon.UNLIKENESS, "result_size": mon.SIZE, "result_width": mon.RATIO}
BUDGETS = dict.fromkeys(FORMATS, mon.RATIO.lsb + 4 * mon.UNLIKENESS.lsb)
BUDGETS["result_unlikeness"] = 8 * mon.UNLIKENESS.lsb
BENCH = Bench("template_engine", stimulus, golden, 290 + 36 * 9, BUDGETS, FORMATS, short=350)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
@cocotb.parametrize(which=[SIGNATURE, SECOND_LEAD])
async def the_other_templates_do_the_same(dut, which):
    await BENCH.verify(dut, stimulus(which))


@cocotb.test()
async def full_scale_against_itself_and_its_opposite(dut):
    wave = np.repeat(np.resize([WAVE.highest, WAVE.lowest], 100), 2)
    wave = np.r_[wave, np.full(150, WAVE.lowest), np.full(150, WAVE.highest)]
    same = [REPLACE, COMPARE, LEARN, COMPARE]
    got = await BENCH.verify(dut, orders(wave, {199: same, 349: same, 499: [COMPARE]}))
    assert got["result_unlikeness"][403] <= 2 * mon.UNLIKENESS.lsb
    assert got["result_unlikeness"][-1] > 3.99


def test_template_engine(simulate):
    simulate(BENCH)
