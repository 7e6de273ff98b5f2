"""The states that a random patient goes through, and the ECG of each."""

from enum import StrEnum, auto
from functools import partial
from typing import NamedTuple

from numpy.random import Generator

from ...golden.spec.timing import frames
from ..training import rhythms
from ..training.rhythms import Rhythm
from ..training.strip import one_of, spread


class State(StrEnum):
    SINUS = auto()
    AF = auto()
    BLOCK = auto()
    PACED = auto()
    SVT = auto()
    VT = auto()
    PULSELESS_VT = auto()
    VF = auto()
    STANDSTILL = auto()
    COMPRESSIONS = auto()  # of a heart that stands still
    PEA = auto()  # an organised rhythm with no pulse


_S = State
STABLE = (_S.SINUS, _S.AF, _S.PACED)
LETHAL_RHYTHMS = (_S.VT, _S.PULSELESS_VT, _S.VF, _S.STANDSTILL, _S.COMPRESSIONS)
NO_CIRCULATION = (_S.PULSELESS_VT, _S.VF, _S.STANDSTILL, _S.COMPRESSIONS, _S.PEA)
NO_RATE = (_S.VF, _S.STANDSTILL, _S.COMPRESSIONS)
SHOCKED = (_S.VT, _S.PULSELESS_VT, _S.VF)  # a shock may be what ends these
_WORSE = (_S.BLOCK, _S.SVT, _S.VT, _S.PULSELESS_VT, _S.VF, _S.STANDSTILL, _S.PEA)
# What may come next. A state that is listed twice is twice as likely.
NEXT = {
    **dict.fromkeys(STABLE, (*STABLE, *STABLE, *_WORSE)),
    _S.BLOCK: (_S.SINUS, _S.PACED, _S.STANDSTILL),
    _S.SVT: (_S.SINUS, _S.AF, _S.VT),
    _S.VT: (_S.SINUS, _S.PULSELESS_VT, _S.VF),
    _S.PULSELESS_VT: (_S.SINUS, _S.VF, _S.STANDSTILL, _S.PEA),
    _S.VF: (_S.SINUS, _S.STANDSTILL, _S.COMPRESSIONS, _S.PEA),
    _S.STANDSTILL: (_S.SINUS, _S.PACED, _S.COMPRESSIONS, _S.COMPRESSIONS, _S.PEA),
    _S.COMPRESSIONS: (_S.SINUS, _S.VF, _S.STANDSTILL, _S.PEA),
    _S.PEA: (_S.SINUS, _S.VF, _S.STANDSTILL, _S.COMPRESSIONS),
}
SPELL_S, BEGINS_STABLE = (15, 80), 0.7


class Spell(NamedTuple):
    state: State
    start: int  # in frames, of whole seconds
    end: int
    rhythm: Rhythm
    shocked: bool  # at its start


def course(random: Generator, length: int) -> list[Spell]:
    """It starts at power-up, in any state."""
    state = one_of(random, STABLE if random.random() < BEGINS_STABLE else list(State))
    resting, start, shocked, spells = spread(random, 55, 110), 0, False, []
    while start < length:
        end = start + frames(round(spread(random, *SPELL_S)))
        end = length if length - end < frames(SPELL_S[0]) else end
        spells.append(Spell(state, start, end, _rhythm(random, state, resting), shocked))
        shocked = state in SHOCKED and random.random() < 0.6
        start, state = end, one_of(random, NEXT[state])
    return spells


def _rhythm(random: Generator, state: State, resting: float) -> Rhythm:
    still = (rhythms.asystole, rhythms.p_waves_alone, rhythms.no_capture)
    choices: dict[State, Rhythm] = {
        _S.SINUS: partial(rhythms.sinus, bpm=resting),
        _S.AF: partial(rhythms.atrial_fibrillation, bpm=resting),
        _S.BLOCK: rhythms.block,
        _S.PACED: partial(rhythms.paced, captures=True),
        _S.SVT: partial(rhythms.supraventricular, bpm=spread(random, 150, 220)),
        _S.VT: partial(rhythms.tachycardia, bpm=spread(random, 125, 180)),
        _S.PULSELESS_VT: partial(rhythms.tachycardia, bpm=spread(random, 160, 270)),
        _S.VF: rhythms.fibrillation,
        _S.STANDSTILL: one_of(random, still),
        _S.COMPRESSIONS: rhythms.compressions,
        _S.PEA: partial(rhythms.sinus, bpm=resting * spread(random, 0.7, 1.2)),
    }
    return choices[state]
