"""The log of verdicts, and the answer to another monitor's alarm."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..spec.alarm_codes import FIRST_REFUTING, Alarm, Reason, State, ruling
from ..spec.formats import Flags, Ints
from .findings import Rulings
from .validator import Standing, ruling_on


class Query(NamedTuple):
    valid: Flags
    alarm: Ints


class Entries(NamedTuple):
    found: Flags
    alarm: Ints
    state: Ints
    ruling: Ints


def reporter(
    tick: Flags, standings: Sequence[Standing], rulings: Sequence[Rulings], query: Query
) -> tuple[Entries, Entries]:
    """The log and the answers. A change in alarm n is logged n + 1 frames after its tick."""
    length = len(tick)
    log, answer = (Entries(np.zeros(length, bool), *np.zeros((3, length), int)) for _ in range(2))
    standings, rulings = [Standing(), *standings], [Rulings(), *rulings]

    def enter(entries: Entries, frame: int, alarm: int, state: State, now: Rulings) -> None:
        code = ruling_on(alarm, now)
        if state != State.REJECTED and code >= FIRST_REFUTING:
            code = ruling(Reason.NOT_THROUGHOUT)
        for column, value in zip(entries, (True, alarm, state, code), strict=True):
            column[frame] = value

    for index, frame in enumerate(np.flatnonzero(tick).tolist()):
        before, now = standings[index : index + 2]
        changed = (before.present ^ now.present) | (before.kept ^ now.kept)
        for alarm in Alarm if changed else ():
            if changed >> alarm & 1 and frame + 1 + alarm < length:
                state = State(2 * (now.present >> alarm & 1) - (now.kept >> alarm & 1))
                enter(log, frame + 1 + alarm, alarm, state, rulings[index + 1])

    ticks = np.cumsum(tick)
    for frame in np.flatnonzero(query.valid).tolist():
        asked, index = int(query.alarm[frame]), ticks[frame]
        state = State.REJECTED if standings[index].refuted >> asked & 1 else State.KEPT
        enter(answer, frame, asked, state, rulings[index])
    return log, answer
