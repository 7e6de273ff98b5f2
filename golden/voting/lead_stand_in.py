"""What the voter is given, once the beats of two leads have been compared."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..spec import voting as spec
from .limits import limits


class LeadBallot(NamedTuple):
    a: Reading
    b: Reading
    traced: bool  # the two see the same heart, so they move together
    alarm: bool  # a sound lead's own rate, which was set aside, is at or past a limit


def lead_stand_in(
    a: Reading, b: Reading, borne_out: tuple[bool, bool], unequal: bool, low_bpm: int, high_bpm: int
) -> LeadBallot:
    """A lead that miscounts, but shows the other's complexes, votes for the other's rate.

    One that counts half as many again is at fault, whatever else it shows.
    """
    fit_a, fit_b = (
        borne
        and not (own.faults or other.faults & ~spec.MISCOUNTING)
        and other.bpm <= 1.5 * own.bpm
        for borne, own, other in zip(borne_out, (a, b), (b, a), strict=True)
    )
    close = abs(a.bpm - b.bpm) <= min(a.bpm, b.bpm) / 2**spec.TOLERANCE_SHIFT
    if not ((fit_a or fit_b) and (a.faults or b.faults or (unequal and not close))):
        return LeadBallot(a, b, fit_a or fit_b, False)
    kept, other = (a, b) if fit_a else (b, a)  # A is the network's, which miscounts less
    alarm = not (other.faults or limits(other.bpm, True, low_bpm, high_bpm))
    return LeadBallot(kept, kept, True, alarm)
