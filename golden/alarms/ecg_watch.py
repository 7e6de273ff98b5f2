"""The alarm conditions that the two leads show together."""

from collections import deque

from ..spec import alarms as spec
from ..spec.alarm_codes import Alarm
from ..spec.sources import LEADS, PULSES
from ..voting.tracker import Signs
from .findings import Lead
from .suspicion import Suspicion


class EcgWatch:
    def __init__(self) -> None:
        self.minute: deque[int] = deque(maxlen=spec.MINUTE_TICKS)
        self.fibrillation = self.ticks = self.run_left = 0
        self.armed = False

    def step(
        self,
        leads: tuple[Lead, Lead],
        chosen: int,
        signs: Signs,
        suspicion: Suspicion,
        pvcs_per_minute: int,
        afib: bool,
    ) -> int:
        """A mask of alarms. Either lead can show a lethal rhythm; the chosen one gives the rest."""
        rhythms, level = leads[chosen].rhythms, leads[chosen].level
        self.minute.append(rhythms.pvcs if level <= spec.CLEAN_LEVEL else 0)
        proven = rhythms.settled or not level
        pvc_run = proven and (rhythms.run or self.run_left > 0)
        waiting = spec.RUN_PROOF_TICKS if rhythms.run else max(self.run_left - 1, 0)
        self.run_left = 0 if proven else waiting
        self.armed = self.armed or any(lead.tally.beats for lead in leads)
        self.ticks += 1
        change = 1 if suspicion.fibrillating else -1
        self.fibrillation = min(max(self.fibrillation + change, 0), spec.FIBRILLATION_MOST)
        pulseless = self.ticks >= spec.WARM_UP_TICKS and not signs.beating & PULSES
        settled = pulseless or self.ticks >= spec.HOOK_UP_TICKS
        vfib = self.fibrillation >= spec.FIBRILLATION_TICKS and settled
        clean = [lead.rhythms for lead in leads if lead.level <= spec.CLEAN_LEVEL]
        vtach = suspicion.likely and self.ticks >= spec.WARM_UP_TICKS

        # Noise or P waves in one lead must not hide a pause in the other. A line with no noise at
        # all is more likely a loose lead, and speaks only if the other is out too.
        out = not any(lead.tally.present for lead in leads)
        still = [
            (lead.rhythms.still or signs.stopped >> side & 1) and (lead.tally.present or out)
            for side, lead in enumerate(leads)
        ]
        paused = any(still) and all(
            quiet or lead.level >= spec.NOISY_LEVEL
            for quiet, lead in zip(still, leads, strict=True)
        )
        shown = [lead for lead in leads if lead.tally.present and lead.level < spec.NOISY_LEVEL]
        going_on = signs.usual | signs.beating * (not signs.still & LEADS)
        waiting = any(x.rhythms.pause for x in shown) and not going_on & LEADS
        minor = not (vfib or vtach)
        conditions = {
            Alarm.ASYSTOLE: paused and (self.armed or pulseless) and not vfib,
            Alarm.VFIB: vfib,
            Alarm.VTACH: vtach,
            Alarm.BRADYCARDIA: rhythms.brady or any(r.brady for r in clean),
            Alarm.TACHYCARDIA: rhythms.tachy,
            Alarm.PVC_RUN: minor and pvc_run,
            Alarm.COUPLET: minor and rhythms.couplet,
            Alarm.BIGEMINY: minor and rhythms.bigeminy,
            Alarm.PVC_RATE: minor and sum(self.minute) > pvcs_per_minute,
            Alarm.MISSED_BEAT: minor and rhythms.missed and not (rhythms.irregular or afib),
            Alarm.IRREGULAR: minor and rhythms.irregular,
            Alarm.ECG_LOST: self.armed and out,
            Alarm.AFIB: afib and not out,
            Alarm.PAUSE: self.armed and waiting and not paused,
        }
        return sum(1 << alarm for alarm, holds in conditions.items() if holds)
