"""The core's log of verdicts as the table of alarms that users get."""

from typing import Any

import pandas as pd

from ...golden.spec.alarm_codes import ALARM_NAMES, TECHNICAL, Priority, State, verdict_text
from ...golden.spec.timing import FRAME_HZ, TICK_FRAMES, TICK_HZ
from .columns import Columns
from .wiring import Wiring

COLUMNS = ["start_s", "end_s", "alarm", "priority", "verdict", "reason", "kind"]
COLUMNS += ["audible", "spells"]
LOGGED = ("frame", "alarm", "state", "ruling", "priority", "audible", "resumed")


def alarm_table(log: Columns | None, wiring: Wiring) -> pd.DataFrame:
    """A row for each alarm with one verdict. One that outlasts the recording ends with it.

    An entry that the core marks as resumed goes on in the alarm's last row that was kept.
    """
    rows: list[dict[str, Any]] = []
    open_rows: dict[int, dict[str, Any]] = {}
    last_kept: dict[int, dict[str, Any]] = {}
    entries = (log[name].tolist() for name in LOGGED) if log else ()
    for frame, alarm, state, code, priority, audible, resumed in zip(*entries, strict=True):
        time_s = frame // TICK_FRAMES / TICK_HZ  # of the tick that the entry follows
        before = open_rows.pop(alarm, {})
        before["end_s"] = time_s
        if state == State.ENDED:
            continue
        if resumed:
            row = last_kept[alarm]
        else:
            row = {
                "start_s": time_s,
                "alarm": ALARM_NAMES[alarm],
                "priority": Priority(priority).name.lower(),
                **_verdict(state, code, wiring),
                "kind": "technical" if TECHNICAL >> alarm & 1 else "patient",
                "audible": 0,
                "spells": 0,
            }
            rows.append(row)
        row["end_s"] = wiring.frames / FRAME_HZ
        row["audible"] |= audible
        row["spells"] += row is not before
        open_rows[alarm] = row
        if state == State.KEPT:
            last_kept[alarm] = row
    return pd.DataFrame(rows, columns=COLUMNS)


def answers(asked: Columns, wiring: Wiring) -> list[dict[str, str]]:
    """The verdict and its reason for each of the host's queries."""
    return [_verdict(*row, wiring) for row in zip(asked["state"], asked["ruling"], strict=True)]


def _verdict(state: Any, code: Any, wiring: Wiring) -> dict[str, str]:
    signals = {port: trace.name for port, trace in wiring.traces.items()}
    return {"verdict": State(state).name.lower(), "reason": verdict_text(code, signals)}
