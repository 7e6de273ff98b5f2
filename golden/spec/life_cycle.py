"""The one life cycle of every alarm, as a table of transitions.

The golden model, the hardware and the diagram in docs/alarms.md follow from it.
"""

from enum import IntEnum, IntFlag, auto
from typing import NamedTuple

from .alarm_codes import TECHNICAL, Alarm, having, mask_of
from .alarm_rows import Trait
from .timing import ticks


class Phase(IntEnum):
    QUIET = 0
    PENDING = 1
    SOUNDING = 2
    ACKNOWLEDGED = 3
    LATCHED = 4
    ENDED = 5  # lately, so that it is the same alarm if it comes back
    UNANSWERED = 6  # the same, and it had its sound
    RETURNED = 7  # pending, after that


class Cue(IntFlag):
    """Of one alarm in one tick. `MEANINGS` has each in words."""

    KEPT = auto()
    HIGH = auto()
    LATCHING = auto()
    URGENT = auto()
    PROMPT = auto()
    COVERED = auto()
    ANSWERED = auto()
    FORGOTTEN = auto()
    RENEWED = auto()
    ELAPSED = auto()
    RIDDEN = auto()
    TECHNICAL = auto()


MEANINGS = {
    Cue.KEPT: "it is kept",
    Cue.HIGH: "it is of high priority",
    Cue.LATCHING: "`latching` is set",
    Cue.URGENT: "it is urgent",
    Cue.PROMPT: "it has no first wait",
    Cue.COVERED: "a greater alarm covers it",
    Cue.ANSWERED: "acknowledge is pressed",
    Cue.FORGOTTEN: "its sound is forgotten",
    Cue.RENEWED: "a new episode of arrest begins",
    Cue.ELAPSED: "its time is up",
    Cue.RIDDEN: "it is a brief fault",
    Cue.TECHNICAL: "it is technical",
}


class Wait(IntEnum):
    """What a transition sets the alarm's timer to."""

    AS_IT_IS = 0
    FIRST = 1
    AGAIN = 2
    GAP = 3
    REMINDER = 4
    NONE = 5


WAIT_NAMES = {
    Wait.FIRST: "first wait",
    Wait.AGAIN: "wait on a return",
    Wait.GAP: "gap",
    Wait.REMINDER: "`audio_pause_s`",
}


class Step(NamedTuple):
    """It is taken in one of `sources` if all of `when` hold, and none of `unless`."""

    sources: tuple[Phase, ...]
    to: Phase
    when: Cue
    unless: Cue
    wait: Wait = Wait.NONE


_P, _C, _NONE = Phase, Cue, Cue(0)
WAITING, RECENT = (_P.PENDING, _P.RETURNED), (_P.ENDED, _P.UNANSWERED)
_OFF, _HEARD = (_P.QUIET, _P.LATCHED, *RECENT), (_P.SOUNDING, _P.RETURNED)
_ON = (*WAITING, _P.SOUNDING, _P.ACKNOWLEDGED)

# Of two that apply, the first is taken.
# fmt: off
LIFE_CYCLE = (
    Step((_P.SOUNDING, _P.LATCHED), _P.LATCHED, _C.HIGH | _C.LATCHING, _C.KEPT | _C.ANSWERED),
    Step((_P.LATCHED,),      _P.QUIET,        _NONE,              _C.KEPT),
    Step((*_ON, *RECENT),    _P.QUIET,        _C.HIGH,            _C.KEPT),
    Step(_HEARD,             _P.UNANSWERED,   _NONE,              _C.KEPT | _C.ANSWERED, Wait.GAP),
    Step(_ON,                _P.ENDED,        _NONE,              _C.KEPT,               Wait.GAP),
    Step(RECENT,             _P.QUIET,        _C.ELAPSED,         _C.KEPT),
    Step((_P.UNANSWERED,),   _P.ENDED,        _C.FORGOTTEN,       _C.KEPT,          Wait.AS_IT_IS),
    Step((*_OFF, *WAITING),  _P.SOUNDING,     _C.KEPT | _C.URGENT, _NONE),
    Step((_P.UNANSWERED,),   _P.RETURNED,     _C.KEPT,            _C.FORGOTTEN,        Wait.AGAIN),
    Step(_OFF,               _P.SOUNDING,     _C.KEPT | _C.PROMPT, _C.COVERED,         Wait.FIRST),
    Step(_OFF,               _P.PENDING,      _C.KEPT,            _NONE,               Wait.FIRST),
    Step((_P.SOUNDING, _P.ACKNOWLEDGED), _P.SOUNDING, _C.RENEWED, _NONE),
    Step((_P.SOUNDING, _P.ACKNOWLEDGED), _P.ACKNOWLEDGED, _C.ANSWERED, _NONE,       Wait.REMINDER),
    Step(WAITING,            _P.ACKNOWLEDGED, _C.ANSWERED,        _C.RIDDEN,        Wait.REMINDER),
    Step(_HEARD,             _P.RETURNED,     _C.COVERED,         _NONE,               Wait.AGAIN),
    Step((_P.PENDING,),      _P.PENDING,      _C.COVERED,         _NONE,               Wait.AGAIN),
    Step(WAITING,            _P.SOUNDING,     _C.ELAPSED,         _NONE),
    Step((_P.ACKNOWLEDGED,), _P.SOUNDING,     _C.ELAPSED,         _C.TECHNICAL),
)
# fmt: on

GREATER = tuple(mask_of(alarm.row.under) for alarm in Alarm)
RIDDEN = having(Trait.RIDDEN)
ONSET_ONLY = having(Trait.ONSET_ONLY)
PROMPT = ONSET_ONLY | sum(1 << alarm for alarm in Alarm if not alarm.row.waits.first)
# So long after the last new sound, a patient's alarm of medium priority that comes back is heard
# as a new one, even if nobody has answered it.
LULL_TICKS, REMINDED = ticks(300), (1 << len(Alarm)) - 1 & ~(TECHNICAL | ONSET_ONLY)
