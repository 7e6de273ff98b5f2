"""The alarm conditions that the two leads show together."""

from collections import deque

from ..spec import alarms as spec
from ..spec.alarm_codes import Alarm
from .findings import Lead


class EcgWatch:
    def __init__(self) -> None:
        self.minute: deque[int] = deque(maxlen=spec.MINUTE_TICKS)
        self.disorder = spec.OLDEST_TICKS  # ticks since a beat that fibrillation would not have
        self.fibrillation = 0
        self.armed = False

    def step(self, leads: tuple[Lead, Lead], chosen: int, pvcs_per_minute: int) -> int:
        """A mask of alarms. Either lead can show a lethal rhythm; the chosen one gives the rest."""
        rhythms, both = leads[chosen].rhythms, [lead.rhythms for lead in leads]
        self.minute.append(rhythms.pvcs)
        self.armed = self.armed or any(lead.testimony.beats for lead in leads)
        self.disorder = 0 if any(r.settled or r.monomorphic for r in both) else self.disorder + 1

        oscillating = any(lead.live and lead.waveform.oscillating for lead in leads)
        if oscillating and self.disorder >= spec.UNSETTLED_TICKS:
            self.fibrillation = min(self.fibrillation + 1, spec.FIBRILLATION_MOST)
        else:
            self.fibrillation = max(self.fibrillation - 1, 0)
        vfib, vtach = self.fibrillation >= spec.FIBRILLATION_TICKS, any(r.vtach for r in both)

        # Noise in one lead must not hide a pause in the other.
        paused = any(r.pause for r in both) and all(
            lead.rhythms.pause or lead.level >= spec.NOISY_LEVEL for lead in leads
        )
        minor = not (vfib or vtach)
        conditions = {
            Alarm.ASYSTOLE: paused and not oscillating,
            Alarm.VFIB: vfib,
            Alarm.VTACH: vtach,
            Alarm.BRADYCARDIA: rhythms.brady,
            Alarm.TACHYCARDIA: rhythms.tachy,
            Alarm.PVC_RUN: minor and rhythms.run,
            Alarm.COUPLET: minor and rhythms.couplet,
            Alarm.BIGEMINY: minor and rhythms.bigeminy,
            Alarm.PVC_RATE: minor and sum(self.minute) > pvcs_per_minute,
            Alarm.MISSED_BEAT: minor and rhythms.missed,
            Alarm.IRREGULAR: minor and rhythms.irregular,
            Alarm.ECG_LOST: self.armed and not any(lead.testimony.present for lead in leads),
        }
        return sum(1 << alarm for alarm, holds in conditions.items() if holds)
