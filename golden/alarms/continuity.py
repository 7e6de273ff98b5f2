"""Each source's beats against the size, shape and rhythm that they had before."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ..arith.logarithm import rough_log
from ..beats.traits import Traits
from ..spec import alarms
from ..spec import witnesses as spec
from ..spec.codes import Source
from ..spec.witnesses import Habit
from .witness import BeatHistory


class Signs(NamedTuple):
    """Masks of sources."""

    beating: int = 0  # a credible beat, too lately for asystole
    alive: int = 0  # or a little before
    unchanged: int = 0  # as `beating`, and of the usual size, shape and interval
    unbroken: int = 0  # and no beat has lately broken that shape or rhythm
    familiar: int = 0  # beating, with an unchanged beat in the last few seconds
    steady: int = 0  # every beat has lately been unchanged, and on time
    above_brady: int = 0  # beats of the usual kind, too fast for bradycardia
    slow: int = 0  # clean beats in bradycardia
    quiet: int = 0  # it is connected, and has had no beat of any size to speak of,
    lull: int = 0  # but only for the last few seconds
    silent: int = 0  # it has just stopped, with no sign that its sensor was touched,
    stopped: int = 0  # and for as long as asystole
    returned: int = 0  # a beat that compressions, noise and fading waves would not give


@cache
def _log(x: int) -> int:
    return int(rough_log(x))


class _Source:
    def __init__(self, lead: bool) -> None:
        self.lead, self.habit, self.learned, self.strays = lead, [0] * len(Habit._fields), 0, 0
        # Ticks since a beat of each kind.
        self.credible = self.changed = self.above_brady = alarms.OLDEST_TICKS
        self.slow = self.returned = alarms.OLDEST_TICKS
        self.unchanged, self.loud = spec.FAMILIAR_TICKS, spec.STALE_TICKS
        self.broken = spec.UNBROKEN_TICKS
        self.misses = self.size = 0  # changed beats in a row; the latest one's size over the usual

    def hear(
        self, said: BeatHistory, beat: Traits, barred: bool, noisy: bool, frozen: bool, other: int
    ) -> None:
        """`other` is the logarithm of the interval in a sensor of the other kind, or zero."""
        unlikeness = _log(max(beat.unlikeness, spec.LEAST_UNLIKENESS))
        now = Habit(beat.size, max(beat.width, 0), unlikeness, _log(said.interval))
        off = Habit._make(x - (y >> spec.HABIT_FRAC) for x, y in zip(now, self.habit, strict=True))
        known = self.learned >= spec.LEARNING_BEATS
        within = [
            known and -under <= x <= over
            for x, under, over in zip(off, spec.MOST_UNDER, spec.MOST_OVER, strict=True)
        ]
        self.size = off.size * known
        small, jolt = self.size < -spec.SMALL, said.beats > 0 and self.size > spec.JOLT
        dwarf = small and beat.unlikeness >= spec.ODD_UNLIKENESS
        # A beat of the usual size and shape needs no others before it to be believed.
        usual = said.beats > 0 and all(within[:-1]) and (self.lead or within[-1])
        usual = usual and beat.unlikeness < spec.ODD_UNLIKENESS
        faint = dwarf if self.lead else self.size < -spec.FADED
        credible = (said.credible or usual) and not (barred or faint)
        unchanged = credible and all(within)
        in_step = abs(now.interval - other) <= spec.IN_STEP
        if self.lead:  # a P wave is small too, but gives no pulse
            own = (in_step or not small) and beat.width <= spec.WIDEST_QRS
        else:  # compressions can differ from the pulse in size alone, but follow an alarm
            own = in_step or ((other > 0 or not frozen) and all(within[1:]))
        returned = unchanged or (credible and own)
        loud = credible or (said.beats > 0 and not small)

        self.credible = 0 if credible else self.credible + 1
        self.unchanged = 0 if unchanged else self.unchanged + 1
        self.changed = 0 if said.beats and not unchanged else self.changed + 1
        self.above_brady = (
            0
            if said.above_brady and (credible if self.lead else unchanged)
            else self.above_brady + 1
        )
        self.slow = 0 if said.slow and not barred else self.slow + 1
        self.returned = 0 if returned else self.returned + 1
        self.loud = 0 if loud else self.loud + 1
        self.broken = 0 if said.beats and not all(within[1:]) else self.broken + 1
        self.misses = 0 if unchanged else self.misses + (said.beats > 0)
        early = known and off.interval < -spec.STRAY_EARLY
        stray = early or beat.unlikeness >= spec.STRAY_UNLIKENESS
        if jolt or noisy or not said.present:
            self.strays = spec.HANDLED
        elif credible:
            self.strays = 0
        elif loud:
            self.strays = min(max(self.strays + (1 if stray else -1), 0), spec.HANDLED)
        if credible and not frozen:
            self._learn(now, off, known)

    def _learn(self, now: Habit, off: Habit, known: bool) -> None:
        for trait, step in enumerate(spec.HABIT_STEPS):
            if self.learned >= spec.SETTLING_BEATS:
                self.habit[trait] += step * ((off[trait] > 0) - (off[trait] < 0))
            elif known:
                self.habit[trait] += off[trait] << spec.HABIT_FRAC - spec.SETTLING_SHIFT
            else:
                self.habit[trait] = now[trait] << spec.HABIT_FRAC
        self.learned += 1

    def signs(self, said: BeatHistory, beating_ticks: int) -> Signs:
        clean = self.learned >= spec.LEARNING_BEATS and self.strays <= spec.MOST_STRAYS
        unchanged = self.unchanged < beating_ticks and self.misses < spec.MISSES
        return Signs(
            beating=self.credible < beating_ticks,
            alive=self.credible < alarms.LONG_WITNESS_TICKS,
            unchanged=unchanged,
            unbroken=unchanged and self.broken >= spec.UNBROKEN_TICKS,
            familiar=self.credible < beating_ticks and self.unchanged < spec.FAMILIAR_TICKS,
            steady=said.steady and self.changed >= alarms.STEADY_TICKS,
            above_brady=self.above_brady < alarms.LONG_WITNESS_TICKS,
            slow=self.slow < alarms.LONG_WITNESS_TICKS,
            quiet=said.present and self.loud >= alarms.WITNESS_TICKS,
            lull=said.present and alarms.WITNESS_TICKS <= self.loud < spec.LULL_TICKS,
            silent=clean and spec.SILENT_TICKS <= self.loud < spec.STALE_TICKS,
            stopped=clean and beating_ticks + spec.PAUSE_TICKS <= self.loud < spec.STALE_TICKS,
            returned=self.returned < alarms.WITNESS_TICKS,
        )


class Continuity:
    def __init__(self) -> None:
        self.sources = [_Source(source <= Source.ECG2) for source in Source]
        self.pulse = 0

    def step(
        self,
        testimonies: Sequence[BeatHistory],
        traits: Sequence[Traits],
        barred: int,
        noisy: int,
        frozen: bool,
        asystole_s: int,
    ) -> Signs:
        """`barred` sources are no witnesses, and the silence of a `noisy` one means nothing.

        While `frozen`, or a lead lulls, no habit changes.
        """
        masks, beating_ticks = [0] * len(Signs._fields), alarms.beating_ticks(asystole_s)
        qrs, pulse, self.pulse = 0, self.pulse, 0
        for bit, (source, said, beat) in enumerate(
            zip(self.sources, testimonies, traits, strict=True)
        ):
            other = pulse if source.lead else qrs
            source.hear(said, beat, bool(barred >> bit & 1), bool(noisy >> bit & 1), frozen, other)
            signs = source.signs(said, beating_ticks)
            masks = [mask | sign << bit for mask, sign in zip(masks, signs, strict=True)]
            if source.lead and signs.returned:
                qrs = _log(said.interval)
            elif not source.lead and source.credible < alarms.WITNESS_TICKS:
                self.pulse = _log(said.interval)
            frozen = frozen or (source.lead and bool(signs.lull))
        return Signs(*masks)
