"""What the two leads' networks say together of ventricular tachycardia and fibrillation."""

from typing import NamedTuple

from ..spec import alarms as spec
from .findings import Lead


class Suspicion(NamedTuple):
    """All false unless `live`."""

    live: bool = False  # some lead shows a heart
    possible: bool = False  # ventricular tachycardia cannot be ruled out
    likely: bool = False  # it is to be raised
    fibrillating: bool = False


def suspicion(leads: tuple[Lead, Lead], alive: int, steady: bool) -> Suspicion:
    """`alive` is a mask of the sources that beat. `steady`: some pulse is.

    The logits of the leads that show a heart are averaged. A quiet lead has no say.
    """
    live = [
        lead
        for side, lead in enumerate(leads)
        if lead.history.present and (alive >> side & 1 or lead.vt >= spec.POSSIBLE_LOGIT)
    ]
    if not live:
        return Suspicion()
    vt, vf = (live[0].vt + live[-1].vt) / 2, (live[0].vf + live[-1].vf) / 2
    if steady and all(lead.level > spec.CLEAN_LEVEL for lead in live):  # so it is an artefact
        return Suspicion(live=True, fibrillating=vf >= 0)
    vt -= spec.STEADY_PULSE_LOGIT * steady
    counted = [lead for lead in live if not lead.history.lapsed]
    going_on = sum(lead.sustained for lead in counted) == len(live)
    slow = sum(lead.rhythms.unhurried for lead in counted) == len(live)
    likely = going_on or (vt >= spec.LIKELY_LOGIT and not slow)
    return Suspicion(True, going_on or vt >= spec.POSSIBLE_LOGIT, likely, vf >= 0)
