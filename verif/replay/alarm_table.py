"""The core's log of verdicts as the table of alarms that users get."""

from typing import Any

import pandas as pd

from ...golden.spec.alarm_codes import (
    ALARM_NAMES,
    TECHNICAL,
    WITNESS_BITS,
    Alarm,
    Priority,
    Reason,
    State,
    verdict_text,
)
from ...golden.spec.timing import FRAME_HZ, TICK_FRAMES, TICK_HZ
from .columns import Columns
from .reasons import Reasons
from .wiring import Wiring

COLUMNS = ["start_s", "end_s", "alarm", "priority", "verdict", "reason", "kind"]
COLUMNS += ["audible", "spells", "spans"]
LOGGED = ("frame", "alarm", "state", "ruling", "priority", "audible", "resumed")


def alarm_table(
    log: Columns | None, wiring: Wiring, reasons: Reasons | None = None
) -> pd.DataFrame:
    """A row for each alarm with one verdict. One that outlasts the recording ends with it.

    An entry that the core marks as resumed goes on in the alarm's last row that was kept. But no
    row of `no_rate` spans a time with a rate.
    """
    rows: list[dict[str, Any]] = []
    open_rows: dict[int, dict[str, Any]] = {}
    last_kept: dict[int, dict[str, Any]] = {}
    entries = (log[name].tolist() for name in LOGGED) if log else ()
    for frame, alarm, state, code, priority, audible, resumed in zip(*entries, strict=True):
        time_s = frame // TICK_FRAMES / TICK_HZ  # of the tick that the entry follows
        if before := open_rows.pop(alarm, None):
            before["spans"][-1][1] = time_s
        if state == State.ENDED:
            continue
        if resumed and (alarm != Alarm.NO_RATE or before):
            row = last_kept[alarm]
        else:
            row = {
                "start_s": time_s,
                "alarm": ALARM_NAMES[alarm],
                "priority": Priority(priority).name.lower(),
                "verdict": State(state).name.lower(),
                "reason": code,
                "kind": "technical" if TECHNICAL >> alarm & 1 else "patient",
                "audible": 0,
                "spans": [],
            }
            rows.append(row)
        row["spans"] += [[time_s, 0]] if row is not before else []
        row["spans"][-1][1] = wiring.frames / FRAME_HZ
        row["audible"] |= audible
        open_rows[alarm] = row
        if state == State.KEPT:
            last_kept[alarm] = row
    for row in rows:
        spans = row["spans"]
        row |= {
            "end_s": spans[-1][1],
            "spells": len(spans),
            "reason": _reason(row, wiring, reasons),
        }
        row["spans"] = " ".join(f"{a - spans[0][0]:g}-{b - spans[0][0]:g}" for a, b in spans)
    return pd.DataFrame(rows, columns=COLUMNS)


def answers(asked: Columns, wiring: Wiring) -> list[dict[str, str]]:
    """The verdict and its reason for each of the host's queries."""
    return [
        {"verdict": State(state).name.lower(), "reason": _grounds(code, wiring)}
        for state, code in zip(asked["state"], asked["ruling"], strict=True)
    ]


def _grounds(code: int, wiring: Wiring) -> str:
    return verdict_text(code, {port: trace.name for port, trace in wiring.traces.items()})


def _reason(row: dict[str, Any], wiring: Wiring, reasons: Reasons | None) -> str:
    """What was seen, and then what the other signals said of it."""
    alarm, code, kept = Alarm[row["alarm"].upper()], row["reason"], row["verdict"] == "kept"
    seen = reasons.seen(alarm, *row["spans"][0], with_pulse=kept) if reasons else alarm.row.seen
    if not kept:
        return f"{seen}, but {_grounds(code, wiring)}"
    judged = code >> WITNESS_BITS != Reason.NOT_JUDGED
    return f"{seen}; {_grounds(code, wiring)}" if judged else seen
