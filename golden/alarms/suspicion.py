"""The evidence for ventricular tachycardia and fibrillation, from both leads and the pulses."""

from typing import NamedTuple

from ..spec import alarms as spec
from ..spec.sources import LEADS, PULSES
from ..voting.tracker import Signs
from .findings import Lead


class Suspicion(NamedTuple):
    live: bool = False  # some lead shows a heart
    artefact: bool = False  # the leads have been noisy, and a pulse has not changed since
    possible: bool = False  # ventricular tachycardia cannot be ruled out
    likely: bool = False  # it is to be raised
    fibrillating: bool = False


class Suspecting:
    def __init__(self, terms: spec.VtTerms = spec.VT_TERMS) -> None:
        self.terms = terms
        self.ectopy = 0  # quarters of a ventricular beat, of which each tick forgets a quarter
        self.artefact = False

    def step(self, leads: tuple[Lead, Lead], signs: Signs) -> Suspicion:
        """The logits of the leads that show a heart are averaged. A quiet lead has no say."""
        self.ectopy += 4 * max(lead.rhythms.pvcs for lead in leads) - (self.ectopy + 3 >> 2)
        live = [
            lead
            for side, lead in enumerate(leads)
            if lead.tally.present and (signs.beating >> side & 1 or lead.vt >= spec.LIVE_LOGIT)
        ]
        steady = signs.steady & signs.regular & PULSES != 0
        noisy = all(lead.level > spec.CLEAN_LEVEL for lead in live or leads)
        lasting = self.artefact and steady
        self.artefact = (steady and noisy) or (lasting and not signs.usual & LEADS)
        if not live:
            return Suspicion(artefact=self.artefact)
        counted = [lead for lead in live if not lead.tally.lapsed]
        sustained = sum(lead.sustained for lead in counted) == len(live)
        terms = self.terms
        score = (live[0].vt + live[-1].vt) / 2 + min(self.ectopy / 4, terms.most_beats)
        score += terms.sustained * sustained - terms.steady_pulse * steady
        self.artefact = self.artefact or (lasting and score >= terms.possible)
        possible = score >= terms.possible and not self.artefact

        # Waves as wide as compressions may be a tachycardia of which every other beat is counted.
        slow = sum(lead.rhythms.unhurried for lead in counted) == len(live)
        slow = slow and not (sustained or signs.beating & ~signs.own & LEADS)
        run = any(lead.rhythms.vtach and lead.level <= spec.CLEAN_LEVEL for lead in leads)
        likely = possible and (run or (score >= terms.likely and not slow))
        return Suspicion(True, self.artefact, possible, likely, live[0].vf + live[-1].vf >= 0)
