"""What the voter is given, once the beats of an ECG and a pulse have been compared."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..spec import voting as spec
from ..spec.codes import Evidence
from .pulse_deficit import Context, Tracing


class Ballot(NamedTuple):
    ecg: Reading
    pulse: Reading
    deficit: bool
    slow: bool  # in a deficit, the pulse itself is at or under the low limit
    context: Context


def _near(rate: Reading, other: Reading) -> bool:
    return abs(rate.bpm - other.bpm) <= other.bpm / 2**spec.TOLERANCE_SHIFT


def stand_in(
    ecg: Reading, pulse: Reading, other: Reading, tracing: Tracing, enabled: bool, low_bpm: int
) -> Ballot:
    """`other` is the second lead. In a deficit, the pulse votes for the rate that it bears out."""
    with_ecg, with_pulse = (
        other.valid and not other.faults and _near(x, other) for x in (ecg, pulse)
    )
    both = enabled and ecg.valid and pulse.valid
    # Pulses that differ in size differ in shape, and are often graded noisy.
    sound = both and not (ecg.faults or pulse.faults & ~Evidence.NOISY)
    backed = with_ecg and other.bpm - pulse.bpm > other.bpm / 2**spec.BACKING_SHIFT
    context = Context(sound and (with_ecg or not with_pulse), backed)
    if context.possible and tracing.pulseless and ecg.bpm > pulse.bpm:
        return Ballot(ecg, ecg, True, pulse.bpm <= low_bpm, context)
    steady_pulse = both and not (pulse.faults or pulse.erratic)
    if steady_pulse and tracing.untraced and ecg.erratic and not (with_ecg or _near(ecg, pulse)):
        ecg = ecg._replace(faults=ecg.faults | Evidence.NOISY)
    return Ballot(ecg, pulse, False, False, context)
