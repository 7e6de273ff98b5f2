"""The verdicts of the seven validation rules of Su et al. (2018), section 2.5."""

from typing import Annotated

from myhdl import always_seq, block, intbv

from ...golden.spec.alarm_codes import VERDICT_BITS, Reason, verdict_code
from ..part import part
from ..signals import Bit, Clock, Instances, Wire
from .ports import Met, Verdicts, Within


@part()
@block
def published_rules(
    clock: Clock,
    start: Bit,
    viable: Bit,
    met: Met,
    replaced: Bit,
    clear: Within,
    pulse: Annotated[Wire, 3],
    done: Bit,
    verdicts: Verdicts,
) -> Instances:
    """`replaced`: the rate of the source `pulse` stands in for the ECG's. One cycle."""
    RULE, ALONE, RATE, NOT_VIABLE = map(
        verdict_code,
        (Reason.PULSE_RULE, Reason.PULSE_RULE_ALONE, Reason.RATE_WITHIN, Reason.NOT_VIABLE),
    )

    @always_seq(clock.clk.posedge, clock.rst)
    def rule() -> None:
        kept = intbv(0)[VERDICT_BITS:]
        plain = intbv(0)[VERDICT_BITS:]
        gated = intbv(0)[VERDICT_BITS:]
        by_rate = intbv(0)[VERDICT_BITS:]
        done.next = start
        if start:
            if viable:
                plain[:] = RULE | pulse
                gated[:] = ALONE | pulse if met.stand_in else plain
                by_rate[:] = RATE | pulse if replaced else 0
            else:
                kept[:] = NOT_VIABLE
                plain[:] = NOT_VIABLE
                gated[:] = NOT_VIABLE
                by_rate[:] = NOT_VIABLE
            verdicts.asystole.next = gated if met.asystole else kept
            verdicts.vfib.next = gated if met.vfib else kept
            verdicts.vtach.next = gated if met.vtach else kept
            verdicts.pvc.next = plain if met.pvc else kept
            verdicts.pvc_rate.next = plain if met.pvc_rate else kept
            verdicts.missed.next = gated if met.missed else kept
            verdicts.irregular.next = plain if met.irregular else kept
            verdicts.brady.next = by_rate if clear.brady else kept
            verdicts.tachy.next = by_rate if clear.tachy else kept
            verdicts.low.next = by_rate if clear.low else kept
            verdicts.high.next = by_rate if clear.high else kept

    return (rule,)
