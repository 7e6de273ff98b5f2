"""HR/PR confirmation (Su et al. 2018, section 2.4): a reliable rate replaces a false one."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..spec import alarms as spec
from ..voting.matched_beats import MatchedRate


class Confirmed(NamedTuple):
    bpm: float = 0.0  # zero unless valid
    valid: bool = False
    replaced: bool = False


class RateConfirmation:
    def __init__(self) -> None:
        self.trend = 0.0

    def step(
        self,
        ecg: Reading,
        pulse: Reading,
        matched: MatchedRate,
        viable: bool,
        deficit: bool,
        withheld: bool,
        published: bool,
    ) -> tuple[Confirmed, Confirmed]:
        """The heart rate and the pulse rate.

        Where they differ, the default rules also doubt a rate that has left the trend, if it is
        erratic or the other has not; and withhold an unreliable rate that nothing replaces.
        A pulse in `deficit` neither replaces the heart's rate nor casts doubt on it.
        As published, a signal offers the rate of the `matched` beats, if there are any.
        """
        parts, rates = spec.PUBLISHED_PARTS if published else spec.DEFAULT_PARTS, (ecg, pulse)

        def alike(x: float, y: float) -> bool:
            return abs(x - y) * parts <= min(x, y)

        agree = ecg.valid and pulse.valid and alike(ecg.bpm, pulse.bpm)
        clean = [rate.valid and not rate.faults for rate in rates]
        offered = [matched.bpm if published and matched.valid else rate.bpm for rate in rates]
        trusted = [clean[own] and alike(offered[own], self.trend) for own in (0, 1)]
        doubted = [not trusted[own] and (rates[own].erratic or trusted[1 - own]) for own in (0, 1)]
        reliable = [clean[own] and (published or agree or not doubted[own]) for own in (0, 1)]

        def confirmed(own: int) -> Confirmed:
            if withheld:
                return Confirmed()
            if deficit and own == 0 and ecg.valid:
                return Confirmed(ecg.bpm, True)
            if viable and trusted[1 - own] and not (agree or reliable[own]):
                return Confirmed(offered[1 - own], True, True)
            shown = rates[own].valid and (published or agree or reliable[own])
            return Confirmed(rates[own].bpm, True) if shown else Confirmed()

        # Only the two together can move the trend far. One alone can only lead it along.
        together = agree and all(reliable) and pulse.steady
        if ecg.steady and (together or (trusted[0] and not reliable[1])):
            self.trend = ecg.bpm
        elif pulse.steady and trusted[1] and not reliable[0]:
            self.trend = pulse.bpm
        return confirmed(0), confirmed(1)
