import cocotb
import numpy as np

from vitalvote.golden.diagnosis.fuzzy import fuzzy
from vitalvote.golden.diagnosis.measure import Measure
from vitalvote.golden.spec import fuzzy as spec
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.replay.columns import columns
from vitalvote.verif.scoring.diagnosis_error import fuzzy_inputs

VERIFIES = ("RQ-14",)
OWN = spec.FuzzyTables(
    {"sac_low": (0, 0, 10, 70), "status_normal": (30, 50, 60, 100)},
    ("patient_abnormal if sac_low", "patient_normal if not sac_low", "endoleak if not sac_low"),
)


def stimulus(steps=40):
    inputs = {f"inputs_{name}": x for name, x in fuzzy_inputs(seeded(), steps).items()}
    return columns(**inputs) | {"tables_write": False, "tables_address": 0, "tables_word": 0}


def golden(given):
    rows = zip(*(row_by_row(given, f"inputs_{name}", Measure) for name in spec.INPUTS), strict=True)
    loaded = np.cumsum(given["tables_write"]) - given["tables_write"] == spec.TABLE_WORDS
    tables = (OWN if own else spec.DEFAULT_TABLES for own in loaded)
    return columns(inference=list(map(fuzzy, rows, tables)))


BUDGETS = {f"inference_{name}": 1 for name in ("patient", "system", "overall")}
BENCH = Bench("fuzzy", stimulus, golden, budgets=BUDGETS, short=3)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def tables_that_are_loaded(dut):
    step = np.arange(spec.TABLE_WORDS + 20)
    load = {
        "write": step < spec.TABLE_WORDS,
        "address": step,
        "word": np.resize(OWN.words(), len(step)),
    }
    got = await BENCH.verify(dut, stimulus(len(step)) | {f"tables_{k}": v for k, v in load.items()})
    assert (got["inference_system"][-20:] == spec.UNKNOWN_STATUS).all()


def test_fuzzy(simulate):
    simulate(BENCH)
