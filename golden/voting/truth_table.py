"""The eight cases of Lakkamraju et al. (2021), Tables 1 and 3."""

from typing import NamedTuple

from ..spec.codes import CODE_BASE, Severity


class TableCase(NamedTuple):
    case: int
    code: int
    severity: int
    alarm: bool
    fault: bool


def truth_table(a_within: bool, b_within: bool, related: bool) -> TableCase:
    case = 1 + (not a_within) + 2 * (not b_within) + 4 * (not related)
    either = a_within or b_within
    if related:
        severity = Severity.NONE if a_within == b_within else Severity.MINOR
    else:
        severity = Severity.MAJOR if either else Severity.CRITICAL
    return TableCase(case, CODE_BASE + case, severity, not (related and either), severity > 0)
