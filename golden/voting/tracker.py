"""How each of the five sources is."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ..alarms.findings import Lead, Pulses
from ..alarms.line_watch import Line
from ..beats.traits import Traits
from ..spec.alarms import FRESH_MARGIN_TICKS, NOISY_LEVEL, asystole_ticks
from ..spec.codes import Source
from ..spec.sources import CONDUCTED_LOGIT, FINGERS, LEADS, LINE, SIGNS, SourceState
from .habit import Grader, Known
from .source_state import Heard, SourceTracker


class States(NamedTuple):
    ecg1: int = SourceState.ABSENT
    ecg2: int = SourceState.ABSENT
    ppg1: int = SourceState.ABSENT
    ppg2: int = SourceState.ABSENT
    abp: int = SourceState.ABSENT


class Signs(NamedTuple):
    """Masks of sources. `SIGNS` gives the states of the first seven."""

    present: int = 0
    quiet: int = 0
    still: int = 0
    beating: int = 0
    own: int = 0
    usual: int = 0
    steady: int = 0
    fresh: int = 0  # its last beat is too recent for a pause as long as asystole
    stopped: int = 0  # it has been still for that long
    regular: int = 0  # these three are its tally's
    slow: int = 0
    fast: int = 0


@cache
def _mask(flags: tuple[bool, ...]) -> int:
    return sum(flag << bit for bit, flag in enumerate(flags))


@cache
def masks_of(states: tuple[int, ...]) -> list[int]:
    """The first members of `Signs`."""
    return [_mask(tuple(state in among for state in states)) for among in SIGNS.values()]


class Tracker:
    def __init__(self) -> None:
        self.graders = [Grader(source <= Source.ECG2) for source in Source]
        self.sources, self.proven = [SourceTracker() for _ in Source], False

    def step(
        self,
        leads: tuple[Lead, Lead],
        pulses: Pulses,
        traits: Sequence[Traits],
        line: Line,
        paired: int,
        alarmed: bool,
        asystole_s: int,
    ) -> tuple[States, Signs, bool]:
        """The last result: nothing that beats is yet known to be a heart. `paired` is a mask.

        While a lethal alarm stands, no habit changes.
        """
        noisy = sum((lead.level >= NOISY_LEVEL) << n for n, lead in enumerate(leads))
        conducted = sum((lead.vt < CONDUCTED_LOGIT) << n for n, lead in enumerate(leads))
        # The waves of fibrillation can pass for beats, and so can a pump's in a lifeless line.
        barred = sum((x.vf >= 0) << n for n, x in enumerate(leads)) | LINE * (not line.pressed)
        # Beside a readable lead that has never had the patient's beats, it may be compressions.
        doubtful = not self.proven and noisy != LEADS
        barred |= (FINGERS | LINE * (not line.filled)) * doubtful

        rows, limit = [], asystole_ticks(asystole_s)
        for n, tally in enumerate((*(lead.tally for lead in leads), *pulses)):
            known = Known(
                barred >> n & 1 > 0, (paired & ~noisy) >> n & 1 > 0, conducted >> n & 1 > 0
            )
            grade, jolt = self.graders[n].step(tally, traits[n], known, alarmed)
            late = tally.lapsed and not self.graders[n].irregular
            heard = Heard(tally.present, jolt or noisy >> n & 1 > 0, late, grade)
            state, silence = self.sources[n].step(heard)
            fresh = silence < limit - FRESH_MARGIN_TICKS
            stopped = state == SourceState.STILL and silence >= limit
            rows.append((state, fresh, stopped, tally.regular, tally.slow, tally.fast))
        states, *flags = zip(*rows, strict=True)
        signs = Signs(*masks_of(states), *map(_mask, flags))
        self.proven = self.proven or signs.own & LEADS != 0
        return States(*states), signs, doubtful and not signs.beating & LINE
