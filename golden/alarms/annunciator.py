"""Lamps and sound, modelled on IEC 60601-1-8."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..series import delayed, held, since_last
from ..spec import alarms as spec
from ..spec.alarm_codes import TECHNICAL, Priority
from ..spec.formats import Flags, Ints
from ..spec.ranks import Ranks
from ..spec.timing import TICK_HZ
from .life_cycle import Calls

_SOUNDS = np.array([[slot == "#" for slot in (b * 4)[: spec.SLOTS]] for b in spec.BURSTS])


class Panel(NamedTuple):
    shown: Ints  # a mask of alarms: those raised, and those latched
    patient: Ints  # the highest priority among the patient's alarms
    technical: Ints  # and among the equipment's
    paused: Flags
    red: Flags
    yellow: Flags
    cyan: Flags
    sound: Flags


def pressed(button: Flags) -> Flags:
    """A button acts once, so one that sticks silences nothing for long."""
    return (button != 0) & (delayed(button, 1) == 0)


def answering(tick: Flags, acknowledge: Flags) -> Flags:
    """True from a press until the next tick, in which the life cycle hears of it."""
    return since_last((tick != 0) | pressed(acknowledge), pressed(acknowledge))


def annunciator(
    tick: Flags, calls: Sequence[Calls], acknowledge: Flags, pause: Flags, pause_s: int, rank: Ranks
) -> Panel:
    """`calls` has a row a tick. One that is `alerted` ends a pause."""
    priority, paused, answered = (
        rank.guarded().priority,
        pressed(pause),
        answering(tick, acknowledge),
    )
    at, states = np.flatnonzero((tick != 0) | pressed(acknowledge) | paused), []
    now, later, pause_left = Calls(), iter(calls), 0
    for frame in at.tolist():
        if tick[frame]:
            now = next(later)
            pause_left = 0 if now.alerted else max(pause_left - 1, 0)
        if paused[frame]:
            pause_left = pause_s * TICK_HZ
        latched = 0 if answered[frame] else now.latched
        shown, hushed = now.raised | latched, pause_left or answered[frame]
        sounding = (
            Priority.NONE if hushed else priority(now.audible | latched & ~rank.guarded().silent)
        )
        priorities = (priority(shown & ~TECHNICAL), priority(shown & TECHNICAL))
        states.append((shown, *priorities, pause_left > 0, sounding))

    table = np.array(states, np.int64).reshape(-1, 5).T
    masks, patient, technical, quiet, loudest = (held(at, row, len(tick)) for row in table)
    frames = np.arange(len(tick))
    began = np.maximum.accumulate(np.where(loudest != delayed(loudest, 1), frames, -1))
    slot = (frames - began) // spec.SLOT_FRAMES % spec.SLOTS
    highest = np.maximum(patient, technical)
    return Panel(
        masks,
        patient,
        technical,
        quiet != 0,
        (highest == Priority.HIGH) & (slot >> spec.RED_BIT & 1 == 0),
        (highest == Priority.MEDIUM) & (slot >> spec.YELLOW_BIT & 1 == 0),
        highest == Priority.LOW,
        _SOUNDS[loudest, slot],
    )
