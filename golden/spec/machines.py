"""What the heart does, and whether the blood moves: two tables of transitions.

The golden model, the hardware, its proof and the diagrams in docs/arrests.md follow from them.
"""

from enum import IntEnum, IntFlag, auto
from typing import NamedTuple

from .alarm_codes import mask_of
from .timing import ticks


class Heart(IntEnum):
    UNKNOWN = 0
    ORGANISED = 1
    TACHYCARDIA = 2  # ventricular, and more than a short run
    MISREAD = 3  # the leads show an arrest that the pulse disproves
    FIBRILLATION = 4
    STANDSTILL = 5
    UNRECOVERED = 6  # the arrest no longer shows, and the patient's rhythm is not proved yet


class Circulation(IntEnum):
    UNKNOWN = 0
    MOVING = 1
    UNREADABLE = 2
    DOUBTED = 3
    STOPPED = 4


class Seen(IntFlag):
    """What the sources show in one tick. `MEANINGS` has each in words."""

    VT = auto()
    VF = auto()
    NO_VF = auto()
    ASYSTOLE = auto()
    FALSE_ARREST = auto()
    OWN_RHYTHM = auto()
    NO_RHYTHM = auto()
    ANY_BEATS = auto()
    UNBROKEN_PULSE = auto()
    BROKEN_PULSE = auto()
    PULSE = auto()
    NO_PULSE = auto()
    USELESS_SENSOR = auto()
    OWN_PULSE = auto()
    NO_OWN_PULSE = auto()
    PULSE_STOPPED = auto()
    NO_PRESSURE = auto()
    ARREST = auto()
    STILL_IN_ARREST = auto()
    SENSORS_OFF = auto()
    ECG_ALONE = auto()


MEANINGS = {
    Seen.VT: "the ECG shows VT, unrefuted",
    Seen.VF: "the ECG shows VF, unrefuted",
    Seen.NO_VF: "the ECG does not show VF",
    Seen.ASYSTOLE: "the ECG shows asystole, unrefuted",
    Seen.FALSE_ARREST: "the ECG shows asystole or VF, refuted",
    Seen.OWN_RHYTHM: "own rhythm",
    Seen.NO_RHYTHM: "no own rhythm",
    Seen.ANY_BEATS: "credible beats of any kind, and no lethal rhythm",
    Seen.UNBROKEN_PULSE: "an unbroken pulse",
    Seen.BROKEN_PULSE: "no unbroken pulse",
    Seen.PULSE: "credible pulses, outside an arrest",
    Seen.NO_PULSE: "no credible pulse",
    Seen.USELESS_SENSOR: "a pulse sensor is on, with no credible pulse",
    Seen.OWN_PULSE: "own pulse",
    Seen.NO_OWN_PULSE: "no own pulse, where one could be told",
    Seen.PULSE_STOPPED: "the pulse has stopped",
    Seen.NO_PRESSURE: "a pressure too low for life, and no PPG beats",
    Seen.ARREST: "the heart is in arrest",
    Seen.STILL_IN_ARREST: "the heart is in arrest, and a pulse sensor is on and quiet",
    Seen.SENSORS_OFF: "every pulse sensor is off, where an own pulse could be told",
    Seen.ECG_ALONE: "every pulse sensor is off, beside an own rhythm",
}


class Transition(NamedTuple):
    """It is taken once `when` has held in one of `sources` for so many ticks in a row."""

    sources: tuple[IntEnum, ...]
    to: IntEnum
    when: Seen
    ticks: int = 1


Table = tuple[Transition, ...]  # of two that are due, the first is taken
_H, _C = Heart, Circulation
IN_ARREST = (_H.FIBRILLATION, _H.STANDSTILL, _H.UNRECOVERED)
_LETHAL, _QUIET = (_H.TACHYCARDIA, *IN_ARREST), (_H.UNKNOWN, _H.ORGANISED)
_UNSEEN, _FAILED = (_C.UNKNOWN, _C.UNREADABLE), (_C.DOUBTED, _C.STOPPED)
_OUTLASTS_COMPRESSIONS = ticks(180)  # they stop every two minutes, for a look at the rhythm

# fmt: off
HEART: Table = (
    Transition(_LETHAL,                             _H.MISREAD,      Seen.UNBROKEN_PULSE, ticks(8)),
    Transition((*_QUIET, _H.TACHYCARDIA, _H.STANDSTILL, _H.UNRECOVERED),
                                                    _H.FIBRILLATION, Seen.VF),
    Transition((*_QUIET, _H.TACHYCARDIA, _H.UNRECOVERED),
                                                    _H.STANDSTILL,   Seen.ASYSTOLE),
    Transition((*_QUIET, _H.MISREAD),               _H.TACHYCARDIA,  Seen.VT,         ticks(4)),
    Transition((_H.FIBRILLATION,),                  _H.UNRECOVERED,  Seen.NO_VF,      ticks(2)),
    Transition((_H.STANDSTILL,),                    _H.UNRECOVERED,  Seen.OWN_RHYTHM, ticks(1)),
    Transition((_H.UNRECOVERED, _H.TACHYCARDIA),    _H.ORGANISED,    Seen.OWN_RHYTHM, ticks(5.5)),
    Transition(_LETHAL,                             _H.UNKNOWN,      Seen.ANY_BEATS,
               _OUTLASTS_COMPRESSIONS),
    Transition(_QUIET,                              _H.MISREAD,      Seen.FALSE_ARREST, ticks(3)),
    Transition((_H.UNKNOWN, _H.MISREAD),            _H.ORGANISED,    Seen.OWN_RHYTHM),
    Transition((_H.MISREAD,),                       _H.UNKNOWN,      Seen.NO_PULSE),
    Transition((_H.MISREAD,),                       _H.UNKNOWN,      Seen.BROKEN_PULSE, ticks(3.5)),
    Transition((_H.ORGANISED,),                     _H.UNKNOWN,      Seen.NO_RHYTHM,  ticks(5)),
)
CIRCULATION: Table = (
    Transition((*_UNSEEN, _C.MOVING), _C.DOUBTED,    Seen.PULSE_STOPPED),
    Transition((_C.MOVING,),          _C.DOUBTED,    Seen.ARREST),
    Transition(_UNSEEN,               _C.DOUBTED,    Seen.STILL_IN_ARREST, ticks(3)),
    Transition(_UNSEEN,               _C.DOUBTED,    Seen.NO_PRESSURE,     ticks(3)),
    Transition(_FAILED,               _C.MOVING,     Seen.OWN_PULSE,       ticks(3)),
    Transition((_C.DOUBTED,),         _C.UNREADABLE, Seen.SENSORS_OFF,     ticks(2.5)),
    Transition((_C.STOPPED,),         _C.UNREADABLE, Seen.ECG_ALONE,       ticks(2.5)),
    Transition((_C.DOUBTED,),         _C.STOPPED,    Seen.PULSE_STOPPED,   ticks(2.5)),
    Transition((_C.DOUBTED,),         _C.STOPPED,    Seen.NO_OWN_PULSE,    ticks(6)),
    Transition((_C.STOPPED,),         _C.UNKNOWN,    Seen.PULSE,           _OUTLASTS_COMPRESSIONS),
    Transition(_UNSEEN,               _C.MOVING,     Seen.PULSE),
    Transition((_C.MOVING,),          _C.UNREADABLE, Seen.NO_PULSE,        ticks(5.5)),
    Transition((_C.UNKNOWN,),         _C.UNREADABLE, Seen.USELESS_SENSOR,  ticks(9)),
)
# fmt: on

# The kept alarms that stay on in a state, whatever their conditions; and those that it raises.
HOLDS: dict[int, int] = {
    Heart.TACHYCARDIA: mask_of("vtach"),
    Heart.FIBRILLATION: mask_of("vfib"),
    Heart.STANDSTILL: mask_of("asystole"),
    Heart.UNRECOVERED: mask_of("asystole vfib"),
}
RAISES: dict[int, int] = {
    Circulation.STOPPED: mask_of("no_pulse"),
    Circulation.UNREADABLE: mask_of("pulse_lost"),
}
# To enter one of these is a new episode: these alarms sound again, though they were acknowledged.
NEW_HEART, NEW_CIRCULATION = (Heart.FIBRILLATION, Heart.STANDSTILL), (Circulation.STOPPED,)
RENEWED = mask_of("asystole vfib vtach no_pulse")

STILL_TICKS = ticks(4)  # in `core`, a readable lead with no QRS for so long shows asystole
