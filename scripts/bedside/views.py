"""What the page shows for one tick, from a board's packet or from the simulation alike."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...golden.spec.alarm_codes import Alarm, Priority
from ...golden.spec.codes import CODE_ADVICE, CODE_BASE, CODE_PREFIX, MODE_NAMES, evidence_names
from ...golden.spec.monitor import PRESSURE
from ...golden.spec.ranks import Ranks
from ...golden.spec.safety import cause_names
from ...golden.spec.telemetry import FRONT_END_FLAGS
from ...golden.spec.timing import FRAME_HZ, TICK_HZ
from ...golden.spec.vitals import PORT_SCALES
from ...verif.replay.columns import Columns
from ...verif.replay.results import BEAT_DELAYS

View = dict[str, Any]
BEAT_PORTS = {"ecg": "beat_a", "ppg": "beat_b"}  # of `core`
UNITS = {"ecg": ("mV", 1e-3), "abp": ("mmHg", PRESSURE.lsb)}  # by the start of a port's name
VITAL_TITLES = {
    "spo2": "SpO2",
    "respiration": "Breaths",
    "pressure": "Systolic",
    "temperature": "°C",
}


class Shown(NamedTuple):
    """An alarm on the panel."""

    name: str
    priority: str
    text: str


def tick_view(
    ticks: int, fields: Mapping[str, Any], frames: Columns, names: Mapping[str, str], ranks: Ranks
) -> View:
    """`frames` has the tick's samples and beats, and `names` the name of each wave by its port."""

    def vouched(value: str, valid: str, scale: float = 1) -> float | None:
        return float(fields[value]) / scale if fields.get(valid) else None

    case = int(fields["vote_case"])
    vitals = {
        title: vouched(f"vitals_{x}_reading", f"vitals_{x}_valid", PORT_SCALES[x])
        for x, title in VITAL_TITLES.items()
    }
    return {
        "time_s": ticks / TICK_HZ,
        "waves": [_wave(port, name, frames) for port, name in names.items()],
        "sound": np.flatnonzero(frames.get("panel_sound", ())).tolist(),
        "rates": {x: vouched(f"{x}_bpm", f"{x}_valid") for x in ("vote", "a", "b")},
        "evidence": {x: evidence_names(int(fields[f"vote_evidence_{x}"])) for x in "ab"},
        "r": vouched("vote_r", "vote_r_defined"),
        "mode": MODE_NAMES[int(fields["vote_mode"])],
        "code": f"{CODE_PREFIX}{CODE_BASE + case}" if case in CODE_ADVICE else "",
        "advice": CODE_ADVICE.get(case, ("", "none")),
        "vitals": {title: value for title, value in vitals.items() if value is not None},
        "alarms": [each._asdict() for each in _alarms(fields, ranks)],
        "paused": bool(fields.get("panel_paused")),
    }


def _wave(port: str, name: str, frames: Columns) -> View:
    """A beat's time is from the start of the tick, and may be before it."""
    unit, scale = UNITS.get(port[:3], ("", 1))
    values = np.round(frames[f"{port}_value"] * scale, 3).astype(object)
    values[np.logical_not(frames[f"{port}_valid"])] = None
    beat, none = BEAT_PORTS.get(port, f"beat_{port}"), np.zeros(len(values), int)
    at = np.flatnonzero(frames.get(f"{beat}_found", none))
    late, kinds = (frames.get(f"{beat}_{field}", none)[at] for field in ("late", "kind"))
    beats = np.column_stack([(at - late - BEAT_DELAYS.get(port, 0)) / FRAME_HZ, kinds])
    return {
        "name": name,
        "port": port,
        "unit": unit,
        "values": values.tolist(),
        "beats": beats.tolist(),
    }


def _alarms(fields: Mapping[str, Any], ranks: Ranks) -> list[Shown]:
    """The gravest first. `core` has one alarm, which its boards rank as here."""
    found = []
    if fields["safety_failed"]:
        causes = cause_names(int(fields["safety_causes"]))
        found.append(Shown("failed", "high", f"the monitor has failed its own checks: {causes}"))
    if "panel_shown" in fields:
        for alarm in (x for x in Alarm if int(fields["panel_shown"]) >> x & 1):
            over = "" if int(fields["alarms_kept"]) >> alarm & 1 else " (over; acknowledge it)"
            priority = Priority(ranks.guarded().priority(1 << alarm)).name.lower()
            found.append(Shown(alarm.name.lower(), priority, alarm.row.seen + over))
    elif fields.get("arrest_alarm"):
        found.append(Shown("arrest", "high", "the heart or the circulation has stopped"))
    elif fields["vote_alarm"] and not fields["vote_valid"]:
        found.append(Shown("no_rate", "high", Alarm.NO_RATE.row.seen))
    elif fields["vote_alarm"]:
        found.append(Shown("heart_rate", "medium", "the heart rate is at or past a limit"))
    elif fields["vote_fault"] and fields["vote_valid"]:
        found.append(Shown("channel_fault", "low", Alarm.CHANNEL_FAULT.row.seen))
    flags = (name for name in FRONT_END_FLAGS if fields.get(name))
    found += (Shown(name, "low", "the board's front end reports this") for name in flags)
    return sorted(found, key=lambda each: -Priority[each.priority.upper()])
