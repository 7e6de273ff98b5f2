"""The seven validation rules of Su et al. (2018), section 2.5."""

from ..spec.alarm_codes import Reason, verdict_code
from .findings import Verdicts
from .fusion import Fused
from .rate_watch import Within


def published_rules(fused: Fused, replaced: bool, within: Within, pulse: int) -> Verdicts:
    """`replaced`: the rate of the source `pulse` stands in for the ECG's."""
    if not fused.viable:
        return Verdicts(*[verdict_code(Reason.NOT_VIABLE)] * len(Verdicts._fields))
    plain = verdict_code(Reason.PULSE_RULE, pulse)
    gated = verdict_code(Reason.PULSE_RULE_ALONE, pulse) if fused.stand_in else plain
    by_rate = verdict_code(Reason.RATE_WITHIN, pulse) * replaced
    circulating = fused.robust and fused.good and fused.regular
    return Verdicts(
        asystole=gated * circulating,
        vfib=gated * (circulating and not fused.abnormal),
        vtach=gated * (circulating and not (fused.abnormal or fused.matched)),
        brady=by_rate * within.brady,
        tachy=by_rate * within.tachy,
        low=by_rate * within.low,
        high=by_rate * within.high,
        pvc=plain * (fused.noisy and fused.spurious and fused.regular),
        missed=gated * fused.unbroken,
        irregular=plain * (fused.regular and fused.even),
    )
