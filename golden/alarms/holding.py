"""The alarms' conditions, as the patient's states leave them."""

from ..spec import machines as spec
from ..spec.alarm_codes import ARREST, MOOT_IN_ARREST, MOOT_IN_VTACH, Alarm
from .patient import PatientState
from .validation import AlarmMasks


def holding(conditions: int, last: AlarmMasks, state: PatientState, published: bool) -> int:
    """The published rules hold no alarm of the heart's."""
    kept = last.kept
    conditions |= spec.RAISES.get(state.circulation, 0)
    if published:
        return conditions
    conditions |= kept & spec.HOLDS.get(state.heart, 0)
    if state.heart == spec.Heart.MISREAD:  # only one that is rejected goes on
        conditions &= ~ARREST | last.present & ~kept
    if conditions & kept & ARREST:
        conditions &= ~MOOT_IN_ARREST
    if (conditions & kept) >> Alarm.VTACH & 1:
        conditions &= ~MOOT_IN_VTACH
    return conditions
