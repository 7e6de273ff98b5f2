import cocotb
import numpy as np

from vitalvote.golden.diagnosis.cuff import Cuff
from vitalvote.golden.diagnosis.measure import Measure
from vitalvote.golden.spec.vitals import CUFF_TICKS
from vitalvote.golden.voting.vital_voter import PortBounds
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

STEPS, BOUNDS = 3000, PortBounds(80, 180, 20, True)
LEVELS = (60, 80, 80.0625, 100, 120, 120.0625, 179.9375, 180)


def stimulus():
    random = seeded()

    def source(share, spells):
        levels = np.repeat(random.choice(LEVELS, STEPS), random.choice(spells, STEPS))
        return Measure(levels[:STEPS], sticky(random, STEPS, share, spells[-1] // 2))

    given = columns(line=source(0.6, [2, 12]), given=source(0.9, [3, 9, 9, 20, 150]), bounds=BOUNDS)
    return given | {"arrest": random.random(STEPS) < 0.03}


def golden(given):
    cuff, sources = Cuff(), (row_by_row(given, name, Measure) for name in ("line", "given"))
    rows = zip(*sources, given["arrest"], strict=True)
    return {"counts": [cuff.step(line, reading, BOUNDS, arrest) for line, reading, arrest in rows]}


BENCH = Bench("cuff", stimulus, golden, short=80)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
async def a_reading_is_heard_for_a_minute_beside_a_line_and_again_without_it(dut):
    ticks = np.arange(CUFF_TICKS + 20)
    given = columns(line=Measure(115, ticks < CUFF_TICKS + 10), given=Measure(120, True))
    got = await BENCH.verify(dut, given | columns(bounds=BOUNDS, arrest=ticks == CUFF_TICKS + 15))
    assert got["counts"].tolist() == [1] * CUFF_TICKS + [0] * 10 + [1] * 5 + [0] * 5


def test_cuff(simulate):
    simulate(BENCH)
