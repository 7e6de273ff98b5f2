"""The eight cases of Lakkamraju et al. (2021), Tables 1 and 3."""

from myhdl import always_seq, block, concat, intbv

from ...golden.spec.codes import CODE_BASE, Severity
from ..part import part
from ..ports import TableCase
from ..signals import Bit, Clock, Instances

# By case, from 1. Case 1 has everything true; A is the lowest bit, and the relation the highest.
CASES = tuple(range(1, 9))
CODES = tuple(CODE_BASE + case for case in CASES)
ALARMS = (0, 0, 0, 1, 1, 1, 1, 1)
FAULTS = (0, 1, 1, 0, 1, 1, 1, 1)
SEVERITIES = tuple(
    int(Severity[name])
    for name in ("NONE", "MINOR", "MINOR", "NONE", "MAJOR", "MAJOR", "MAJOR", "CRITICAL")
)


@part()
@block
def truth_table(
    clock: Clock,
    start: Bit,
    a_within: Bit,
    b_within: Bit,
    related: Bit,
    done: Bit,
    verdict: TableCase,
) -> Instances:
    """Takes one cycle. From reset until the first vote it gives case 8."""

    @always_seq(clock.clk.posedge, clock.rst)
    def look_up() -> None:
        row = intbv(0)[3:]
        done.next = start
        if start:
            row[:] = concat(not related, not b_within, not a_within)
            verdict.case.next = CASES[int(row)]
            verdict.code.next = CODES[int(row)]
            verdict.severity.next = SEVERITIES[int(row)]
            verdict.alarm.next = ALARMS[int(row)]
            verdict.fault.next = FAULTS[int(row)]

    return (look_up,)
