"""The alarms' conditions, as the patient's states leave them."""

from ..spec import machines as spec
from ..spec.alarm_codes import ARREST, MOOT_IN_ARREST, MOOT_IN_VTACH, Alarm
from .patient import PatientState


def holding(conditions: int, kept: int, state: PatientState, published: bool) -> int:
    """`kept` is the last tick's. The published rules hold no alarm of the heart's."""
    conditions |= spec.RAISES.get(state.circulation, 0)
    if published:
        return conditions
    conditions |= kept & spec.HOLDS.get(state.heart, 0)
    if state.heart == spec.Heart.MISREAD:
        conditions &= ~(kept & ARREST)
    if conditions & kept & ARREST:
        conditions &= ~MOOT_IN_ARREST
    if (conditions & kept) >> Alarm.VTACH & 1:
        conditions &= ~MOOT_IN_VTACH
    return conditions
