from itertools import product

import cocotb
import numpy as np

from vitalvote.golden.spec.codes import Severity
from vitalvote.golden.voting.truth_table import truth_table
from vitalvote.verif.benches.bench import Bench
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-05",)
# Lakkamraju et al. (2021), Tables 1 and 3:
# A, B and r > 0.5; then the case, alarm, fault, negation code and severity.
PAPER = [
    (True, True, True, 1, False, False, 4001, Severity.NONE),
    (False, True, True, 2, False, True, 4002, Severity.MINOR),
    (True, False, True, 3, False, True, 4003, Severity.MINOR),
    (False, False, True, 4, True, False, 4004, Severity.NONE),
    (True, True, False, 5, True, True, 4005, Severity.MAJOR),
    (False, True, False, 6, True, True, 4006, Severity.MAJOR),
    (True, False, False, 7, True, True, 4007, Severity.MAJOR),
    (False, False, False, 8, True, True, 4008, Severity.CRITICAL),
]
INPUTS = ("a_within", "b_within", "related")
OUTPUTS = ("case", "alarm", "fault", "code", "severity")
EVERY_ROW_AFTER_EVERY_OTHER = np.array([row for pair in product(PAPER, PAPER) for row in pair]).T

BENCH = Bench(
    "truth_table",
    stimulus=lambda: dict(zip(INPUTS, EVERY_ROW_AFTER_EVERY_OTHER, strict=False)),
    golden=lambda given: columns(verdict=list(map(truth_table, *(given[n] for n in INPUTS)))),
    most_cycles=1,
)
matches, gaps, reset = BENCH.standard_tests()
AT_RESET = {f"verdict_{name}": value for name, value in zip(OUTPUTS, PAPER[-1][3:], strict=True)}
holds = holding_test(BENCH, AT_RESET)


@cocotb.test()
async def is_the_table_of_the_paper(dut):
    got = await BENCH.verify(dut, BENCH.stimulus())
    for name, printed in zip(OUTPUTS, EVERY_ROW_AFTER_EVERY_OTHER[3:], strict=True):
        np.testing.assert_array_equal(got[f"verdict_{name}"], printed, err_msg=name)


def test_truth_table(simulate):
    simulate(BENCH)
