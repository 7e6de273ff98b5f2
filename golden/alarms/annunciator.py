"""Lamps and sound, modelled on IEC 60601-1-8."""

from typing import NamedTuple

import numpy as np

from ..series import delayed, held
from ..spec import alarms as spec
from ..spec.alarm_codes import TECHNICAL, Priority
from ..spec.formats import Flags, Ints
from ..spec.machines import RENEWED
from ..spec.timing import TICK_HZ
from ..spec.triage import Ranks

_SOUNDS = np.array([[slot == "#" for slot in (b * 4)[: spec.SLOTS]] for b in spec.BURSTS])


class Panel(NamedTuple):
    shown: Ints  # a mask of alarms: those kept, and those latched
    patient: Ints  # the highest priority among the patient's alarms
    technical: Ints  # and among the equipment's
    paused: Flags
    red: Flags
    yellow: Flags
    cyan: Flags
    sound: Flags


def annunciator(
    tick: Flags,
    kept: Ints,
    audible: Ints,
    renewed: Flags,
    acknowledge: Flags,
    pause: Flags,
    latching: bool,
    pause_s: int,
    rank: Ranks,
) -> Panel:
    """`kept` and `renewed` are read where `tick` is true. A button acts once, when it is pressed.

    An alarm sounds if it is `audible`, which changes only on a tick; or if it is of high priority
    and not set to be silent. An arrest that is `renewed` sounds again, and ends a pause.
    """
    ranks = rank.guarded()
    priority, urgent = ranks.priority, ranks.high & ~ranks.silent
    acknowledged, paused = (b & ~delayed(b, 1) for b in (acknowledge != 0, pause != 0))
    at, states = np.flatnonzero(tick | acknowledged | paused), []
    active = shown = heard = pause_left = reminder_left = 0
    for frame in at.tolist():
        if tick[frame]:
            again = RENEWED * bool(renewed[frame])
            pause_left = 0 if kept[frame] & (~active | again) & urgent else max(pause_left - 1, 0)
            active = int(kept[frame])
            shown = active | (shown & ~heard & ranks.high * latching)
            heard &= active & ~again & (TECHNICAL if reminder_left == 1 else -1)
            reminder_left = max(reminder_left - 1, 0)
        if acknowledged[frame]:
            shown = heard = active
            reminder_left = pause_s * TICK_HZ
        if paused[frame]:
            pause_left = pause_s * TICK_HZ
        priorities = (priority(shown & ~TECHNICAL), priority(shown & TECHNICAL))
        calling = shown & ~heard & (int(audible[frame]) | urgent)
        sounding = Priority.NONE if pause_left else priority(calling)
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
