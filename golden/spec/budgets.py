"""The error that each stage may have, whatever the word lengths."""

import math
from dataclasses import dataclass

from .errors import VitalvoteError


@dataclass(frozen=True)
class Budgets:
    """Each is in its stage's own unit.

    The detectors' floor is an envelope of 70. An envelope may be 5% of that off, and a filter's
    output a 24th as much. The voted rate's budget is half a beat, and a quarter of that is the
    divider's. A chance moves by a quarter of what its logit does.
    """

    qrs_filter: float = 0.15
    qrs_envelope: float = 3.5
    pulse_filter: float = 0.15
    pulse_envelope: float = 3.5
    peak_height: float = 0.03
    rate: float = 0.125
    r: float = 0.005
    beats_end_to_end: float = 0.02
    voted_rate_end_to_end: float = 0.5
    network_logits: float = 0.0625
    respiration: float = 0.125
    signature_mean: float = 0.01
    signature_deviation: float = 0.05
    fuzzy_status: float = 1
    glucose: float = 0.01

    def __post_init__(self) -> None:
        for name, error in vars(self).items():
            if type(error) not in (int, float) or not 0 < error < math.inf:
                raise VitalvoteError(f"budgets.{name} must be a number over 0, not {error!r}")
