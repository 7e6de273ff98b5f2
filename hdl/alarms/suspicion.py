"""The evidence for ventricular tachycardia and fibrillation, from both leads and the pulses."""

from myhdl import always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.network import ACTIVATION
from ...golden.spec.sources import LEADS, PULSES
from ..part import part
from ..signals import Bit, Clock, Instances, counter, flags, signed
from ..voting.ports import Signs
from .ports import Lead, Suspicion


@part()
@block
def suspicion(
    clock: Clock,
    start: Bit,
    lead1: Lead,
    lead2: Lead,
    signs: Signs,
    done: Bit,
    suspected: Suspicion,
) -> Instances:
    """One tick for each `start`, in three cycles.

    The logits of the leads that show a heart are averaged. A quiet lead has no say.
    """
    BEATS, SUSTAINED, STEADY, POSSIBLE, LIKELY = map(ACTIVATION.code, spec.VT_TERMS)
    LIVE, CLEAN, QUARTER = ACTIVATION.code(spec.LIVE_LOGIT), spec.CLEAN_LEVEL, ACTIVATION.frac - 2
    MOST_QUARTERS, SPAN = BEATS >> QUARTER, 4 * lead1.vt.max
    ectopy = counter(16 * (lead1.rhythms.pvcs.max - 1))  # in quarters; each tick forgets a quarter
    score, (live1, live2, steady, sustained, chosen, scored) = signed(len(lead1.vt) + 2), flags(6)

    @always_seq(clock.clk.posedge, clock.rst)
    def look() -> None:
        added = intbv(0)[len(ectopy) + 1 :]
        lost = intbv(0)[len(ectopy) + 1 :]
        chosen.next = start
        scored.next = chosen
        done.next = scored
        if start:
            one = lead1.tally.present and (signs.beating[0] or lead1.vt >= LIVE)
            other = lead2.tally.present and (signs.beating[1] or lead2.vt >= LIVE)
            live1.next = one
            live2.next = other
            steady.next = (signs.steady & signs.regular & PULSES) != 0
            going1 = (lead1.sustained and not lead1.tally.lapsed) or not one
            sustained.next = going1 and ((lead2.sustained and not lead2.tally.lapsed) or not other)
            more = lead1.rhythms.pvcs > lead2.rhythms.pvcs
            added[:] = lead1.rhythms.pvcs if more else lead2.rhythms.pvcs
            added[:] = added << 2
            lost[:] = ectopy + 3
            lost[:] = lost >> 2
            ectopy.next = ectopy - lost + added

    @always_seq(clock.clk.posedge, clock.rst)
    def add() -> None:
        vt = intbv(0, min=-SPAN, max=SPAN)
        vf = intbv(0, min=-SPAN, max=SPAN)
        terms = intbv(0, min=-SPAN, max=SPAN)
        if chosen:
            if live1 and live2:
                vt[:] = lead1.vt + lead2.vt
                vt[:] = vt >> 1
                vf[:] = lead1.vf + lead2.vf
            elif live1:
                vt[:] = lead1.vt
                vf[:] = lead1.vf
            else:
                vt[:] = lead2.vt
                vf[:] = lead2.vf
            terms[:] = MOST_QUARTERS if ectopy > MOST_QUARTERS else ectopy
            terms[:] = terms << QUARTER
            if sustained:
                terms[:] = terms + SUSTAINED
            if steady:
                terms[:] = terms - STEADY
            score.next = vt + terms
            suspected.live.next = live1 or live2
            suspected.fibrillating.next = (live1 or live2) and vf >= 0

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh() -> None:
        if scored:
            clean1 = lead1.level <= CLEAN
            clean2 = lead2.level <= CLEAN
            noisy = not ((clean1 and (live1 or not live2)) or (clean2 and (live2 or not live1)))
            seen = suspected.live and score >= POSSIBLE
            lasting = suspected.artefact and (seen or (signs.usual & LEADS) == 0)
            artefact = steady and (noisy or lasting)
            # Waves as wide as compressions may be a tachycardia with every other beat counted.
            slow = (lead1.rhythms.unhurried and not lead1.tally.lapsed) or not live1
            slow = slow and ((lead2.rhythms.unhurried and not lead2.tally.lapsed) or not live2)
            slow = slow and not sustained and (signs.beating & (signs.own ^ LEADS) & LEADS) == 0
            run = (lead1.rhythms.vtach and clean1) or (lead2.rhythms.vtach and clean2)
            suspected.artefact.next = artefact
            suspected.possible.next = seen and not artefact
            suspected.likely.next = (
                seen and not artefact and (run or (score >= LIKELY and not slow))
            )

    return look, add, weigh
