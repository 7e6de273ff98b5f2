"""The weight table that decides ventricular tachycardia."""

from collections import deque

from ..spec import alarms as spec
from ..spec.alarms import VtachCounts
from .findings import Lead


class VtachTable:
    def __init__(self) -> None:
        self.recent: deque[tuple[Lead, Lead]] = deque(maxlen=spec.VTACH_TICKS)
        self.absence = spec.OLDEST_TICKS

    def step(self, leads: tuple[Lead, Lead], steady: bool) -> VtachCounts:
        """A lead that is live alone counts twice. `steady`: some pulse is."""
        self.recent.append(leads)
        self.absence = 0 if any(lead.rhythms.normal for lead in leads) else self.absence + 1
        sides = [side for side in (0, 1) if leads[side].live] or [0]
        sides = [sides[0], sides[-1]]
        repeated = [sum(tick[side].rhythms.repeated for tick in self.recent) for side in sides]
        pvcs = [sum(tick[side].rhythms.pvcs for tick in self.recent) for side in sides]
        return VtachCounts(
            repeated=sum(min(count, spec.MOST_REPEATED) for count in repeated),
            ventricular=min(max(pvcs), spec.MOST_VENTRICULAR),
            slowness=max(leads[side].waveform.slowness for side in sides),
            absence=min(max(self.absence - 1, 0), spec.MOST_ABSENCE),
            noise=sum(leads[side].level for side in sides),
            steady=steady,
        )


def score(counts: VtachCounts) -> int:
    """Zero or less speaks against the alarm."""
    return sum(w * x for w, x in zip(spec.VTACH_WEIGHTS, counts, strict=True))
