import cocotb
import numpy as np

from vitalvote.golden.spec.codes import MODE_NAMES
from vitalvote.golden.voting.degradation import Degradation
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

VERIFIES = ("SM-01",)
STEPS = 6000
SHARES = {"bad_a": 0.25, "bad_b": 0.25, "related": 0.85, "fault": 0.15, "high_safety": 0.5}


def stimulus():
    random = seeded()
    return {name: sticky(random, STEPS, share, 9) for name, share in SHARES.items()}


def golden(given):
    return columns(service=list(map(Degradation().step, *(given[n].tolist() for n in SHARES))))


BENCH = Bench("degradation", stimulus, golden, most_cycles=1)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
@cocotb.parametrize(first=["a", "b"], high_safety=[True, False])
async def down_and_back_in_each_scheme_of_table_2(dut, first, high_safety):
    step, second = np.arange(120), "b" if first == "a" else "a"
    bad = {f"bad_{first}": (step >= 30) & (step < 80), f"bad_{second}": (step >= 45) & (step < 60)}
    trouble = bad["bad_a"] | bad["bad_b"]
    got = await BENCH.verify(
        dut, bad | {"related": ~trouble, "fault": trouble, "high_safety": high_safety}
    )
    changes = np.flatnonzero(np.diff(got["service_mode"])) + 1
    seen = [(int(at), MODE_NAMES[got["service_mode"][at]]) for at in changes if at > 20]
    if high_safety:
        down, up = [(30, "1oo2"), (31, "1oo1")], [(89, "1oo2"), (99, "2oo2")]
    else:
        down, up = [(30, "1oo1")], [(89, "2oo2")]
    assert seen == [*down, (45, "safe"), (64, "1oo1"), *up]
    assert got[f"service_{second}"][40] and not got[f"service_{first}"][40]


@cocotb.test()
@cocotb.parametrize(young=["a", "b"])
async def a_channel_in_service_stays_although_it_has_not_settled(dut, young):
    step, old = np.arange(9), "b" if young == "a" else "a"
    bad = {f"bad_{young}": step < 5, f"bad_{old}": (step == 0) | (step > 5)}
    got = await BENCH.verify(dut, bad | {"related": True, "fault": False, "high_safety": True})
    assert got["service_mode"][4:].tolist() == [0, 2, 1, 1, 1] and got[f"service_{young}"][-1]


def test_degradation(simulate):
    simulate(BENCH)
