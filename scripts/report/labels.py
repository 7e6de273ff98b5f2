"""A recording's reference labels, for the strips."""

from pathlib import Path
from typing import Any

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.timing import FRAME_HZ
from ...verif.recordings.recording import notice
from ...verif.replay.wiring import Wiring


def read_labels(record: Any, wiring: Wiring) -> list[tuple[float, str]]:
    """Each one's time in the replay, and its text. A rhythm that began earlier is at its start."""
    if not isinstance(record, str | Path):
        return []
    from ...verif.scoring.notes import RHYTHM, has_notes, read_notes

    path = Path(str(record).removesuffix(".hea"))
    try:
        notes = read_notes(path) if has_notes(path) else None
    except VitalvoteError as error:
        notice(f"{error}, so the strips have no labels")
        return []
    found = (
        zip(notes.time_s - wiring.origin_s, notes.symbol, notes.text, strict=True) if notes else ()
    )
    return [
        (round(max(time_s, 0), 3), text.strip("\0 ") or str(symbol))
        for time_s, symbol, text in found
        if (time_s >= 0 or symbol == RHYTHM) and time_s < wiring.frames / FRAME_HZ
    ]
