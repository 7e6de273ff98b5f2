"""The core's log of verdicts as the table of alarms that users get."""

from typing import Any

import pandas as pd

from ...golden.spec.alarm_codes import ALARM_NAMES, TECHNICAL, State, priority, ruling_text
from ...golden.spec.timing import FRAME_HZ, TICK_FRAMES, TICK_HZ
from .columns import Columns
from .wiring import Wiring

COLUMNS = ["start_s", "end_s", "alarm", "priority", "verdict", "reason", "kind", "audible"]


def alarm_table(log: Columns | None, wiring: Wiring) -> pd.DataFrame:
    """A row for each spell with one verdict. One that outlasts the recording ends with it."""
    rows: list[dict[str, Any]] = []
    open_rows: dict[int, dict[str, Any]] = {}
    entries = (log[name].tolist() for name in ("frame", "alarm", "state", "ruling")) if log else ()
    for frame, alarm, state, code in zip(*entries, strict=True):
        time_s = frame // TICK_FRAMES / TICK_HZ  # of the tick that the entry follows
        open_rows.pop(alarm, {})["end_s"] = time_s
        if state != State.ENDED:
            open_rows[alarm] = {
                "start_s": time_s,
                "end_s": wiring.frames / FRAME_HZ,
                "alarm": ALARM_NAMES[alarm],
                "priority": priority(1 << alarm).name.lower(),
                **_verdict(state, code, wiring),
                "kind": "technical" if TECHNICAL >> alarm & 1 else "patient",
                "audible": int(state == State.KEPT),
            }
            rows.append(open_rows[alarm])
    return pd.DataFrame(rows, columns=COLUMNS)


def answers(asked: Columns, wiring: Wiring) -> list[dict[str, str]]:
    """The verdict and its reason for each of the host's queries."""
    return [_verdict(*row, wiring) for row in zip(asked["state"], asked["ruling"], strict=True)]


def _verdict(state: Any, code: Any, wiring: Wiring) -> dict[str, str]:
    signals = {port: trace.name for port, trace in wiring.traces.items()}
    return {"verdict": State(state).name.lower(), "reason": ruling_text(code, signals)}
