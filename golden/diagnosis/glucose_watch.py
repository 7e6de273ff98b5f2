"""The alarms that the rounds of glucose readings raise."""

import numpy as np

from ..series import held
from ..spec.alarm_codes import Alarm
from ..spec.formats import Flags, Ints
from ..spec.readout import GLUCOSE, OVERDUE_TICKS
from .readout import Round


def glucose_watch(tick: Flags, rounds: Round, low: int, high: int) -> Ints:
    """A mask of conditions for each frame. The limits are codes of GLUCOSE.

    Only a round with a value ends a low or a high: losing the sensors does not cure the patient.
    """
    found, valid, value = np.asarray(rounds.found), np.asarray(rounds.valid), rounds.mmol_l
    now, codes = np.cumsum(tick), GLUCOSE.codes(value)

    def latest(where: np.ndarray, values: np.ndarray) -> Ints:
        return held(np.flatnonzero(where), values[where].astype(int), len(found)).astype(int)

    overdue = latest(found, found) & (now - latest(found, now) >= OVERDUE_TICKS)
    return (
        (latest(found, ~valid) | overdue) << Alarm.GLUCOSE_LOST
        | latest(found & valid, codes <= low) << Alarm.GLUCOSE_LOW
        | latest(found & valid, codes >= high) << Alarm.GLUCOSE_HIGH
        | latest(found, np.asarray(rounds.worn) != 0) << Alarm.REPLACE_SENSOR
    )
