"""What the two leads' networks say together of ventricular tachycardia and fibrillation."""

from myhdl import always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.network import ACTIVATION
from ..part import part
from ..signals import Bit, Clock, Instances, flags
from .ports import Lead, SourceMask, Suspicion


@part()
@block
def suspicion(
    clock: Clock,
    start: Bit,
    lead1: Lead,
    lead2: Lead,
    alive: SourceMask,
    steady: Bit,
    done: Bit,
    suspected: Suspicion,
) -> Instances:
    """One tick for each `start`, in two cycles. `steady`: some pulse is.

    The logits of the leads that show a heart are averaged. A quiet lead has no say.
    """
    POSSIBLE, LIKELY, STEADY = map(
        ACTIVATION.code, (spec.POSSIBLE_LOGIT, spec.LIKELY_LOGIT, spec.STEADY_PULSE_LOGIT)
    )
    CLEAN = spec.CLEAN_LEVEL
    SPAN, (live1, live2, chosen) = 4 * lead1.vt.max, flags(3)

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh() -> None:
        vt = intbv(0, min=-SPAN, max=SPAN)
        vf = intbv(0, min=-SPAN, max=SPAN)
        chosen.next = start
        done.next = chosen
        if start:
            live1.next = lead1.history.present and (alive[0] or lead1.vt >= POSSIBLE)
            live2.next = lead2.history.present and (alive[1] or lead2.vt >= POSSIBLE)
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
            if steady:
                vt[:] = vt - STEADY
            live = live1 or live2
            counted = not ((live1 and lead1.history.lapsed) or (live2 and lead2.history.lapsed))
            going_on = counted and (lead1.sustained or not live1) and (lead2.sustained or not live2)
            slow = (lead1.rhythms.unhurried or not live1) and (lead2.rhythms.unhurried or not live2)
            suspected.live.next = live
            legible = (live1 and lead1.level <= CLEAN) or (live2 and lead2.level <= CLEAN)
            genuine = legible or (live and not steady)
            suspected.possible.next = genuine and (going_on or vt >= POSSIBLE)
            suspected.likely.next = genuine and (
                going_on or (vt >= LIKELY and not (counted and slow))
            )
            suspected.fibrillating.next = live and vf >= 0

    return (weigh,)
