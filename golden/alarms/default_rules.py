"""Our validation rules, which hear every source."""

from collections.abc import Iterable

from ..spec import alarms as spec
from ..spec.alarm_codes import Reason, ruling
from ..spec.alarms import VtachCounts
from ..spec.codes import Source
from .findings import Lead, Pulses, Rulings
from .rate_watch import Within
from .source_choice import Choice
from .vtach_table import VtachTable, score
from .witness import Testimony


class Latest:
    """The last source to say something, and how many ticks ago. Of several, the last in order."""

    def __init__(self) -> None:
        self.age, self.source = spec.OLDEST_TICKS, 0

    def hear(self, says: Iterable[bool]) -> None:
        self.age += 1
        for source, said in enumerate(says):
            if said:
                self.age, self.source = 0, source

    def ruling(self, reason: Reason, ticks: int) -> int:
        return ruling(reason, self.source) if self.age < ticks else 0


class DefaultRules:
    def __init__(self) -> None:
        self.beating, self.ordered, self.brisk, self.calm = (Latest() for _ in range(4))
        self.normal, self.steady = Latest(), Latest()
        self.table = VtachTable()
        self.weighed: VtachCounts | None = None  # the last tick's counts, if the table had a say

    def step(
        self,
        leads: tuple[Lead, Lead],
        pulses: Pulses,
        desaturated: bool,
        choice: Choice,
        replaced: bool,
        within: Within,
        asystole_s: int,
    ) -> Rulings:
        if desaturated:  # the fingers are then no witnesses
            pulses = (Testimony(), Testimony(), pulses[-1])
        sources = [*(lead.testimony for lead in leads), *pulses]
        # The waves of fibrillation can pass for beats.
        plain, felt = (
            [not lead.waveform.oscillating for lead in leads],
            [p.credible for p in pulses],
        )
        self.beating.hear([*(plain[i] and leads[i].testimony.credible for i in (0, 1)), *felt])
        self.ordered.hear([*(plain[i] and leads[i].rhythms.settled for i in (0, 1)), *felt])
        self.brisk.hear(source.brisk for source in sources)
        self.calm.hear(source.calm and source.steady for source in sources)
        self.normal.hear(lead.rhythms.normal for lead in leads)
        self.steady.hear(source.steady for source in sources)

        steady = self.steady.ruling(Reason.STEADY, 1)
        steady_pulse = steady * (self.steady.source >= Source.PPG1)
        # A pulse may miss every other beat, so a clean lead in tachycardia overrules it.
        if any(lead.rhythms.tachy and lead.level <= spec.CLEAN_LEVEL for lead in leads):
            self.calm.age = spec.OLDEST_TICKS
        rate = ruling(Reason.RATE_WITHIN, choice.pulse if replaced else choice.lead)
        return Rulings(
            asystole=self.beating.ruling(Reason.BEATS, spec.beating_ticks(asystole_s)),
            vfib=self.ordered.ruling(Reason.BEATS, spec.WITNESS_TICKS),
            vtach=self._vtach(leads, steady_pulse),
            brady=self.brisk.ruling(Reason.FASTER_BEATS, spec.LONG_WITNESS_TICKS),
            tachy=self.calm.ruling(Reason.SLOWER_BEATS, spec.WITNESS_TICKS),
            low=rate * within.low,
            high=rate * within.high,
            pvc=self._pvc(leads, choice.lead, steady_pulse),
            missed=steady,
            irregular=steady,
        )

    def _vtach(self, leads: tuple[Lead, Lead], steady_pulse: int) -> int:
        counts = self.table.step(leads, steady_pulse != 0)
        live = leads[0].live or leads[1].live
        # The table has a say only with a lead to look at, and a witness to a beating heart.
        self.weighed = counts if live and self.beating.age < spec.LONG_WITNESS_TICKS else None
        if not live:
            return steady_pulse
        if not self.weighed or score(counts) > 0:
            return 0
        otherwise = Reason.ARTEFACT if counts.noise >= spec.ARTEFACT_LEVELS else Reason.NO_RUN
        normal = self.normal.ruling(Reason.NORMAL_BEATS, spec.NORMAL_TICKS)
        return steady_pulse or normal or ruling(otherwise, self.beating.source)

    @staticmethod
    def _pvc(leads: tuple[Lead, Lead], chosen: int, steady_pulse: int) -> int:
        other = leads[1 - chosen]
        if other.testimony.steady and not (other.rhythms.pvcs or other.rhythms.repeated):
            return ruling(Reason.NORMAL_BEATS, 1 - chosen)
        return steady_pulse * (leads[chosen].level > spec.CLEAN_LEVEL)
