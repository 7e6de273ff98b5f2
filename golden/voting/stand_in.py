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
    traced: bool  # the two see the same heart, so they move together


def _near(rate: Reading, other: Reading) -> bool:
    return abs(rate.bpm - other.bpm) <= other.bpm / 2**spec.TOLERANCE_SHIFT


def stand_in(
    ecg: Reading, pulse: Reading, other: Reading, tracing: Tracing, enabled: bool, low_bpm: int
) -> Ballot:
    """`other` is the second lead. In a deficit, the pulse votes for the rate that it bears out.

    Beats that a sound channel bears out are no noise, whatever their shape. Where the two have
    nothing to do with each other, an erratic one is noisy.
    """
    with_ecg, with_pulse = (
        other.valid and not other.faults and _near(x, other) for x in (ecg, pulse)
    )
    both = enabled and ecg.valid and pulse.valid
    # Pulses that differ in size differ in shape, and are often graded noisy.
    sound = both and not (ecg.faults or pulse.faults & ~Evidence.NOISY)
    backed = with_ecg and other.bpm - pulse.bpm > other.bpm / 2**spec.BACKING_SHIFT
    context = Context(sound and (with_ecg or not with_pulse), backed)
    if context.possible and tracing.pulseless and ecg.bpm > pulse.bpm:
        return Ballot(ecg, ecg, True, pulse.bpm <= low_bpm, context, True)
    in_step, close = both and tracing.in_step, _near(ecg, pulse)
    astray = both and tracing.untraced and not close
    if in_step and close and not (ecg.faults and pulse.faults):
        ecg, pulse = (x._replace(faults=x.faults & ~Evidence.NOISY) for x in (ecg, pulse))
    elif astray and ecg.erratic and not (pulse.erratic or pulse.faults or with_ecg):
        ecg = ecg._replace(faults=ecg.faults | Evidence.NOISY)
    elif astray and pulse.erratic and not (ecg.erratic or ecg.faults or with_pulse):
        pulse = pulse._replace(faults=pulse.faults | Evidence.NOISY)
    return Ballot(ecg, pulse, False, False, context, in_step)
