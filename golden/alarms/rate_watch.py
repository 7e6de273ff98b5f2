"""The alarm conditions that come from rates: the ECG's, the confirmed one and the voter's."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..spec.alarm_codes import Alarm
from ..spec.settings import Settings
from ..voting.voter import Vote
from .rate_confirmation import Confirmed


class Within(NamedTuple):
    """The limits that the confirmed rate is inside."""

    low: bool
    high: bool
    brady: bool
    tachy: bool


def rate_watch(
    ecg: Reading, hr: Confirmed, a: Reading, b: Reading, vote: Vote, settings: Settings
) -> tuple[int, Within]:
    """A mask of alarms. The voter's alarm is always one of them, and nothing here refutes it."""
    voted = [rate.bpm for rate in (a, b) if rate.valid and vote.alarm and vote.valid]
    rates = [rate.bpm for rate in (ecg, hr) if rate.valid] + voted
    conditions = {
        Alarm.HR_LOW: any(bpm <= settings.low_bpm for bpm in rates),
        Alarm.HR_HIGH: any(bpm >= settings.high_bpm for bpm in rates),
        Alarm.NO_RATE: vote.alarm and not vote.valid,
        Alarm.CHANNEL_FAULT: vote.fault and vote.valid,
    }
    within = Within(
        hr.valid and min([hr.bpm, *voted]) > settings.low_bpm,
        hr.valid and max([hr.bpm, *voted]) < settings.high_bpm,
        hr.valid and hr.bpm > settings.brady_bpm,
        hr.valid and hr.bpm < settings.tachy_bpm,
    )
    return sum(1 << alarm for alarm, holds in conditions.items() if holds), within
