"""The kind of each of the first lead's beats, from families of shapes in both leads."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arith.logarithm import rough_log
from ..spec import families as spec
from ..spec.codes import BeatKind
from ..spec.families import FAMILIES, FINE_BITS, NORMAL_CREDIT, Features
from ..spec.formats import OCTAVE, Flags, Floats
from ..spec.monitor import (
    APEX_WINDOW,
    FAST_FRAMES,
    FIRST_LOG_INTERVAL,
    HISTORY_FRAMES,
    QRS_WINDOW,
    UNLIKENESS,
)
from .beat_picker import Beats
from .beat_timer import spaced_beats
from .lead_matcher import Complexes
from .template_engine import TemplateEngine

P_WAVE = FAMILIES  # the bank after the families'
_LOG = rough_log(np.arange(2 * HISTORY_FRAMES)).tolist()


class Sorted(NamedTuple):
    frame: int  # of its report
    late: int
    features: Features
    unknown: bool  # nothing is normal yet, or noise swamps the lead
    ectopic: bool  # it has no P wave, and a family that is not normal
    lasting: bool  # as has that family's run


class _Match(NamedTuple):
    """A beat against one template, in one lead."""

    oddness: int
    growth: int
    width: int
    size: int


@dataclass
class _Family:
    credit: int = 0
    stay: int = 0
    idle: int = 0
    probation: int = 0


def beat_sorter(
    qrs: Complexes, dead: Flags, waves: tuple[Floats, Floats], paced: Flags
) -> Complexes:
    """`qrs` again, SORT_FRAMES later and with better kinds. `dead`: the first lead is out."""
    named = Complexes._make(map(np.zeros_like, qrs))
    beats = [beat for beat in sort(qrs, dead, waves, paced) if beat.frame < len(dead)]
    at = [beat.frame for beat in beats]
    named.found[at], named.late[at] = True, [beat.late for beat in beats]
    named.kind[at] = list(kinds(beats, spec.WEIGHTS))
    return named


def kinds(beats: Iterable[Sorted], weights: Sequence[float]) -> Iterator[BeatKind]:
    ventricular = False
    for beat in beats:
        score = sum(w * x for w, x in zip(weights, beat.features, strict=True))
        ventricular = score + spec.RUN_WEIGHT * OCTAVE * (ventricular and beat.ectopic) > 0
        if beat.unknown or (ventricular and beat.lasting):
            yield BeatKind.UNKNOWN
        else:
            yield BeatKind.VENTRICULAR if ventricular else BeatKind.NORMAL


def sort(
    qrs: Complexes, dead: Flags, waves: tuple[Floats, Floats], paced: Flags
) -> Iterator[Sorted]:
    """Learn the families while describing each beat. The weights play no part in this."""
    sorter, report = _Sorter(waves), -1
    for frame, late, interval, after_outage in spaced_beats(Beats(*qrs[:2], qrs.found), dead):
        # A beat that search-back found may be followed at once by another, which waits its turn.
        begun = max(frame, report + 1)
        report = begun + spec.SORT_FRAMES
        pacing = bool(paced[min(begun, len(paced) - 1)])
        known = sorter.known
        features, *flags = sorter.step(frame - late, interval, after_outage, pacing)
        swamped = features.new and qrs.kind[frame] == BeatKind.UNKNOWN
        yield Sorted(report, late + report - frame, features, not known or bool(swamped), *flags)


def _clip(x: int, least: int, most: int) -> int:
    return min(max(x, least), most)


class _Sorter:
    def __init__(self, waves: tuple[Floats, Floats]) -> None:
        self.engines = [
            TemplateEngine(wave, replace(window, shifts=spec.SHIFTS), FAMILIES + 1)
            for wave, window in zip(waves, (QRS_WINDOW, APEX_WINDOW), strict=True)
        ]
        self.families = [_Family() for _ in range(FAMILIES)]
        self.home = self.last = 0  # the latest family that is normal for good, and the last beat's
        self.known = self.after_normal = False
        self.last_interval = self.last_width = self.grace = 0
        self.leads = (0, 1)  # those that count; the first counts twice if it is alone
        # Running means.
        self.noise, self.widths = [0, 0], [0, 0]
        self.p_waves = spec.SAME_P_WAVE << FINE_BITS
        self.usual = int(FIRST_LOG_INTERVAL * OCTAVE) << FINE_BITS

    def step(
        self, at: int, frames: int, after_outage: bool, paced: bool
    ) -> tuple[Features, bool, bool]:
        """The beat's features, and whether it is `ectopic` and `lasting`."""
        interval = _LOG[frames]
        timing = _clip(interval - (self.usual >> FINE_BITS), -OCTAVE, OCTAVE)
        timely, slow = timing >= spec.EARLY, frames >= FAST_FRAMES
        self.grace = spec.GRACE_BEATS if after_outage else max(self.grace - 1, 0)

        own = self._compare(at, self.home)
        first, second = (noise >> FINE_BITS for noise in self.noise)
        alone = second > max(first, spec.NOISY) or own[1].size < spec.LEAST_SIZE
        self.leads = (0, 1) if self.known and not alone else (0, 0)
        index, nearest, reference = self._search(at, own, timely)
        new = self._outside(nearest) >= 0
        if new:
            others = (k for k in range(FAMILIES) if k != self.home)
            index = max(others, key=lambda k: self.families[k].idle)
            self.families[index] = _Family()
        family = self.families[index]
        normal, run = family.credit >= NORMAL_CREDIT, index == self.last and not new
        if new or timely or not normal:
            self._teach(at, index, [new or match.oddness >= spec.ODDEST for match in nearest])
        p_wave = self._p_wave(at, normal, timely, family.probation > 0)

        width = sum(_clip(own[j].width, 0, spec.MOST_WIDTH) for j in self.leads) - spec.WIDE
        widenings = [m.width - (w >> FINE_BITS) for m, w in zip(own, self.widths, strict=True)]
        features = Features(
            unlikeness=sum(
                _clip(reference[j].oddness - (self.noise[j] >> FINE_BITS), 0, spec.MOST_UNLIKENESS)
                for j in self.leads
            ),
            widening=sum(_clip(widenings[j], -OCTAVE, OCTAVE) for j in self.leads),
            width=0 if normal else width,
            tilt=min(abs(reference[0].growth - reference[self.leads[1]].growth), spec.MOST_TILT),
            earliness=_clip(-timing, 0, spec.MOST_EARLINESS),
            steady=OCTAVE * (abs(interval - self.last_interval) <= spec.STEADY),
            p_wave=_clip(spec.NO_P_WAVE - p_wave, 0, spec.MOST_P_WAVE) * timely,
            credit=OCTAVE * min(family.credit, NORMAL_CREDIT),
            after_normal=OCTAVE * self.after_normal,
            new=OCTAVE * new,
        )
        if normal:
            family.stay = 0
        elif run and slow:
            family.stay = min(family.stay + 1, spec.LONGEST_STAY)
        lasting = family.stay >= spec.LASTING_STAY

        conducted = p_wave < spec.SAME_P_WAVE
        if not self.known:
            earned = int(timely and not new)
        elif normal:
            earned = int(timely and (run or features.widening < spec.WIDER))
            if family.probation:
                family.probation -= conducted
                earned = earned if conducted else -timely
            intruding = self.after_normal and not run and index != self.home
            if intruding and (
                width - self.last_width >= spec.MUCH_WIDER or not (timely or conducted)
            ):
                earned = -spec.ECTOPIC_COST
        elif run:
            hidden = self.p_waves >= spec.HIDDEN_P_WAVES << FINE_BITS
            narrow = features.widening < (spec.WIDER if hidden else spec.NARROWER)
            captured = paced and family.stay >= spec.PACED_STAY
            moved = self.grace > 0 and family.stay < spec.NEW_STAY
            sure = (slow and (captured or (timely and narrow))) or (timely and moved)
            family.probation = 0 if sure else spec.PROBATION_BEATS
            earned = 1 if sure or (slow and conducted) else -(not conducted)
        else:
            earned = -1
        family.credit = _clip(family.credit + earned, 0, spec.MOST_CREDIT)

        if new and timely and nearest[0].oddness < spec.KIN_LIMITS[0]:
            self.noise[1] += spec.NOISE_PULL * max(nearest[1].oddness - second, 0)
        for j, noise in enumerate((first, second)):
            self.noise[j] += _clip(nearest[j].oddness - noise, -spec.NOISE_STEP, spec.NOISE_STEP)
            self.widths[j] += widenings[j] * (normal if self.known else spec.LEARNING_PULL)
        settled = (normal and self.after_normal) or (run and slow)
        self.usual += timing * (spec.INTERVAL_PULL * settled if self.known else spec.LEARNING_PULL)
        self._age(index, normal)
        self.last, self.last_interval, self.last_width = index, interval, width
        self.after_normal = normal
        return features, not (normal or new or conducted), lasting

    def _compare(self, at: int, bank: int, back: int = spec.QRS_BACK) -> list[_Match]:
        matches = []
        for engine in self.engines:
            unlikeness, _, size, growth, width = engine.compare(at, back, bank)
            code = int(unlikeness / UNLIKENESS.lsb) + spec.LEAST_UNLIKENESS
            sizes = (int(OCTAVE * octaves // 1) for octaves in (growth, width, size))
            matches.append(_Match(_LOG[code] - _LOG[spec.LEAST_UNLIKENESS], *sizes))
        return matches

    def _outside(self, matches: list[_Match]) -> int:
        """How far a beat is outside a family, in the worse lead."""
        return max(
            matches[j].oddness
            - _clip((self.noise[j] >> FINE_BITS) + spec.KIN_MARGIN, *spec.KIN_LIMITS)
            for j in self.leads
        )

    def _search(
        self, at: int, own: list[_Match], timely: bool
    ) -> tuple[int, list[_Match], list[_Match]]:
        """The nearest family, which is left aligned; the match with it, and with a normal one."""
        if self.known and timely and self._outside(own) < -spec.CLEAR_MARGIN:
            return self.home, own, own
        matches = {self.home: own}
        matches |= {k: self._compare(at, k) for k in range(FAMILIES) if k != self.home}
        distance = {k: sum(match[j].oddness for j in self.leads) for k, match in matches.items()}
        normal = (k for k in matches if k == self.home or self.families[k].credit >= NORMAL_CREDIT)
        reference = min(normal, key=distance.__getitem__)
        if not self.after_normal:
            distance[self.last] -= spec.RUN_FAVOUR
        nearest = min(matches, key=distance.__getitem__)
        return nearest, self._compare(at, nearest), matches[reference]

    def _teach(self, at: int, index: int, afresh: list[bool]) -> None:
        for engine, fresh in zip(self.engines, afresh, strict=True):
            if fresh:
                engine.replace(at, spec.QRS_BACK, index)
            else:
                engine.learn(index)

    def _p_wave(self, at: int, normal: bool, timely: bool, on_probation: bool) -> int:
        """The oddness of what comes before the QRS. Normal, timely beats teach what is usual."""
        least = spec.ODDEST
        for back in spec.P_WAVE_BACK[: 1 if normal else 2]:
            matches = self._compare(at, P_WAVE, back)
            least = min(least, *(matches[j].oddness for j in self.leads))
        if normal and timely and (least < spec.SAME_P_WAVE or not on_probation):
            self.p_waves += least - (self.p_waves >> FINE_BITS)
            for engine, match in zip(self.engines, matches, strict=True):
                if match.oddness >= spec.SAME_P_WAVE:  # its alignment means nothing
                    engine.centre(at, back)
                engine.learn(P_WAVE)
        return least

    def _age(self, index: int, normal: bool) -> None:
        for family in self.families:
            family.idle = min(family.idle + 1, spec.LONGEST_IDLE)
            family.stay = max(family.stay - normal, 0)
        family = self.families[index]
        family.idle = -spec.CREDIT_BEATS * family.credit
        if family.credit >= NORMAL_CREDIT and not family.probation:
            self.home, self.known = index, True
