"""The verdicts of the seven validation rules of Su et al. (2018), section 2.5."""

from ..spec.alarm_codes import Reason, verdict_code
from .findings import Verdicts
from .pulse_windows import Met
from .rate_watch import Within


def published_rules(viable: bool, met: Met, replaced: bool, within: Within, pulse: int) -> Verdicts:
    """`replaced`: the rate of the source `pulse` stands in for the ECG's."""
    if not viable:
        return Verdicts(*[verdict_code(Reason.NOT_VIABLE)] * len(Verdicts._fields))
    plain = verdict_code(Reason.PULSE_RULE, pulse)
    gated = verdict_code(Reason.PULSE_RULE_ALONE, pulse) if met.stand_in else plain
    by_rate = verdict_code(Reason.RATE_WITHIN, pulse) * replaced
    return Verdicts(
        asystole=gated * met.asystole,
        vfib=gated * met.vfib,
        vtach=gated * met.vtach,
        brady=by_rate * within.brady,
        tachy=by_rate * within.tachy,
        low=by_rate * within.low,
        high=by_rate * within.high,
        pvc=plain * met.pvc,
        missed=gated * met.missed,
        irregular=plain * met.irregular,
        pvc_rate=plain * met.pvc_rate,
    )
