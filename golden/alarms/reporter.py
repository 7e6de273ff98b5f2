"""The log of verdicts, and the answer to another monitor's alarm."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..spec.alarm_codes import FIRST_REFUTING, WITNESS_BITS, Alarm, Reason, State, verdict_code
from ..spec.formats import Flags, Ints
from ..spec.ranks import Ranks
from .findings import Verdicts
from .life_cycle import Calls
from .validation import AlarmMasks, verdict_on


class Query(NamedTuple):
    valid: Flags
    alarm: Ints


class Entries(NamedTuple):
    found: Flags
    alarm: Ints
    state: Ints
    ruling: Ints


class Log(NamedTuple):
    found: Flags
    alarm: Ints
    state: Ints
    ruling: Ints
    priority: Ints
    audible: Ints
    resumed: Ints  # it goes on from this alarm's last entry that was kept


def reporter(
    tick: Flags,
    standings: Sequence[AlarmMasks],
    verdicts: Sequence[Verdicts],
    calls: Sequence[Calls],
    rank: Ranks,
    query: Query,
) -> tuple[Log, Entries]:
    """The log and the answers. A change in alarm n is logged n + 1 frames after its tick."""
    length = len(tick)
    log = Log(np.zeros(length, bool), *np.zeros((6, length), int))
    answer = Entries(np.zeros(length, bool), *np.zeros((3, length), int))
    calls, ranks = [Calls(), *calls], rank.guarded()
    standings, verdicts = [AlarmMasks(), *standings], [Verdicts(), *verdicts]

    def enter(entries: Log | Entries, frame: int, alarm: int, state: State, now: int) -> None:
        code = verdict_on(alarm, verdicts[now])
        if state != State.REJECTED and code >= FIRST_REFUTING:
            code = verdict_code(Reason.NOT_THROUGHOUT)
        elif calls[now].in_turn >> alarm & 1:
            code = verdict_code(Reason.IN_TURN, code % (1 << WITNESS_BITS))
        for column, value in zip(entries[:4], (True, alarm, state, code), strict=True):
            column[frame] = value

    for index, frame in enumerate(np.flatnonzero(tick).tolist()):
        before, now = standings[index : index + 2]
        called = calls[index + 1]
        changed = (before.present ^ now.present) | (before.kept ^ now.kept)
        changed |= calls[index].audible ^ called.audible
        for alarm in Alarm if changed else ():
            if changed >> alarm & 1 and frame + 1 + alarm < length:
                state = State(2 * (now.present >> alarm & 1) - (now.kept >> alarm & 1))
                enter(log, at := frame + 1 + alarm, alarm, state, index + 1)
                log.priority[at] = ranks.priority(1 << alarm)
                log.audible[at] = called.audible >> alarm & 1
                log.resumed[at] = called.resumed >> alarm & 1

    ticks = np.cumsum(tick)
    for frame in np.flatnonzero(query.valid).tolist():
        asked, index = int(query.alarm[frame]), ticks[frame]
        state = State.REJECTED if standings[index].refuted >> asked & 1 else State.KEPT
        enter(answer, frame, asked, state, index)
    return log, answer
