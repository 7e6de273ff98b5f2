"""Our validation rules, which weigh every source for an alarm and against it."""

from collections.abc import Iterable

from ..spec import alarms as spec
from ..spec.alarm_codes import Reason, verdict_code
from ..spec.witnesses import LEADS, LINE, PULSES
from .continuity import Signs
from .findings import Lead, Pulses, Verdicts
from .line_watch import Line
from .rate_watch import Within
from .source_choice import Choice
from .suspicion import Suspicion


def prevailing(against: int, bearing_out: int) -> int:
    """The witnesses against an alarm that outweigh the sources that bear it out.

    The leads are one sensor, and lose to any pulse. A pulse loses to the leads and another pulse.
    """
    if not bearing_out & PULSES:
        return against
    return 0 if bearing_out & LEADS else against & PULSES


class Claim:
    """One alarm's verdict, which names a witness only if that one held for the whole window."""

    def __init__(self, name: str) -> None:
        self.window = spec.claim_ticks(name)
        self.code, self.alike = 0, self.window  # ticks since another witness took over

    def rule(self, reason: Reason, witnesses: int) -> int:
        """The last of the witnesses is taken."""
        code = verdict_code(reason, witnesses.bit_length() - 1) if witnesses else 0
        if not (code and self.code):
            self.alike = self.window
        else:
            self.alike = self.alike + 1 if code == self.code else 1
        self.code = code
        return code if self.alike >= self.window else verdict_code(Reason.IN_TURN)


class DefaultRules:
    def __init__(self) -> None:
        self.claims = [Claim(name) for name in Verdicts._fields]
        self.settled = [spec.WITNESS_TICKS] * 2  # ticks since each lead's last normal, slow beat
        self.below_tachy = [spec.WITNESS_TICKS] * 5

    def step(
        self,
        leads: tuple[Lead, Lead],
        pulses: Pulses,
        signs: Signs,
        line: Line,
        suspicion: Suspicion,
        arrested: bool,
        choice: Choice,
        replaced: bool,
        within: Within,
    ) -> Verdicts:
        """`arrested`: our own alarm of asystole or fibrillation stands."""
        sources = [*(lead.history for lead in leads), *pulses]
        for side, lead in enumerate(leads):
            self.settled[side] = 0 if lead.rhythms.settled else self.settled[side] + 1
        # A pulse may miss every other beat, so a lead in tachycardia overrules it, unless noisy.
        racing = any(lead.rhythms.tachy and lead.level < spec.NOISY_LEVEL for lead in leads)
        for bit, source in enumerate(sources):
            self.below_tachy[bit] = (
                0 if source.below_tachy and source.steady else self.below_tachy[bit] + 1
            )
        settled, below_tachy = (
            _mask(a < spec.WITNESS_TICKS for a in x) for x in (self.settled, self.below_tachy)
        )
        regular = _mask(source.steady for source in sources) & signs.beating

        stopped = signs.silent | LINE * line.collapsed
        # While one lead is silent, the other must show the patient's own beats, not P waves.
        leading = signs.unchanged if stopped & LEADS else signs.beating
        writhing = suspicion.likely or suspicion.fibrillating
        # A pulse that began or changed as the ECG stopped, or began to writhe, proves nothing.
        if signs.unchanged & LEADS:
            feeling = signs.beating
        elif signs.silent & ~signs.stopped & LEADS or suspicion.fibrillating:
            feeling = signs.unbroken | signs.unchanged & LINE  # motion can mimic a finger's pulse
        elif signs.lull & LEADS or stopped & PULSES or writhing:
            feeling = signs.unchanged
        else:
            feeling = signs.familiar if signs.quiet & LEADS else signs.beating
        beats = leading & LEADS | feeling & PULSES
        organised = settled & signs.beating if writhing else signs.beating & LEADS
        ordered = organised | feeling & PULSES
        slowed = signs.slow | stopped & PULSES
        above_brady = prevailing(signs.above_brady, slowed) & (PULSES if slowed & LEADS else -1)
        live = suspicion.live
        no_run = signs.alive * (not suspicion.possible) if live else signs.steady & PULSES
        rate = 1 << (choice.pulse if replaced else choice.lead)

        findings = (
            (Reason.BEATS, prevailing(beats, stopped)),
            (Reason.BEATS, prevailing(ordered, stopped | LEADS * suspicion.fibrillating)),
            (
                Reason.NO_RUN if live else Reason.STEADY,
                no_run if signs.unchanged & LEADS or not line.collapsed else 0,
            ),
            (Reason.FASTER_BEATS, above_brady),
            (Reason.SLOWER_BEATS, below_tachy & signs.unchanged * (not racing)),
            (Reason.RATE_WITHIN, rate * within.low),
            (Reason.RATE_WITHIN, rate * within.high),
            self._pvc(leads, choice.lead, regular & PULSES),
            (Reason.STEADY, regular),
            (Reason.STEADY, regular),
        )
        return Verdicts._make(
            claim.rule(reason, witnesses * (not arrested))
            for claim, (reason, witnesses) in zip(self.claims, findings, strict=True)
        )

    @staticmethod
    def _pvc(leads: tuple[Lead, Lead], chosen: int, regular: int) -> tuple[Reason, int]:
        other = leads[1 - chosen]
        if other.history.steady and not other.rhythms.pvcs:
            return Reason.NORMAL_BEATS, 1 << 1 - chosen
        return Reason.STEADY, regular * (leads[chosen].level > spec.CLEAN_LEVEL)


def _mask(flags: Iterable[bool]) -> int:
    return sum(flag << bit for bit, flag in enumerate(flags))
