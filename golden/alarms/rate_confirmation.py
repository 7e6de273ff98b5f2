"""HR/PR confirmation (Su et al. 2018, section 2.4): a reliable rate replaces a false one."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..spec import alarms as spec


class Confirmed(NamedTuple):
    bpm: float = 0.0  # zero unless valid
    valid: bool = False
    replaced: bool = False


class RateConfirmation:
    def __init__(self) -> None:
        self.trend = 0.0

    def step(
        self, ecg: Reading, pulse: Reading, viable: bool, published: bool
    ) -> tuple[Confirmed, Confirmed]:
        """The heart rate and the pulse rate.

        The default rules also count an erratic rate as unreliable beside one that is not, and
        withhold an unreliable rate that nothing replaces.
        """

        def alike(x: float, y: float, parts: int) -> bool:
            return abs(x - y) * parts <= min(x, y)

        parts = spec.PUBLISHED_PARTS if published else spec.DEFAULT_PARTS
        agree = ecg.valid and pulse.valid and alike(ecg.bpm, pulse.bpm, parts)
        clean = [rate.valid and not rate.faults for rate in (ecg, pulse)]
        outdone = (
            ecg.erratic and clean[1] and not pulse.erratic,
            pulse.erratic and clean[0] and not ecg.erratic,
        )
        reliable = [
            c and (published or agree or not o) for c, o in zip(clean, outdone, strict=True)
        ]
        trusted = [
            sure and alike(rate.bpm, self.trend, spec.PUBLISHED_PARTS)
            for sure, rate in zip(reliable, (ecg, pulse), strict=True)
        ]

        def confirmed(own: int) -> Confirmed:
            rate, other = (ecg, pulse)[own], (ecg, pulse)[1 - own]
            if viable and trusted[1 - own] and not (agree or reliable[own]):
                return Confirmed(other.bpm, True, True)
            shown = rate.valid and (published or agree or reliable[own])
            return Confirmed(rate.bpm, True) if shown else Confirmed()

        if (agree and all(reliable)) or (trusted[0] and not reliable[1]):
            self.trend = ecg.bpm
        elif trusted[1] and not reliable[0]:
            self.trend = pulse.bpm
        return confirmed(0), confirmed(1)
