"""Each beat of a source, graded against the size, shape and rhythm that its beats had before."""

from functools import cache
from typing import NamedTuple

from ..arith.logarithm import rough_log
from ..beats.beat_tally import Tally
from ..beats.traits import Traits
from ..spec import sources as spec
from ..spec.sources import Grade, Habit


class Known(NamedTuple):
    """What else is known of a source's beats in one tick."""

    barred: bool  # none is to be believed
    paired: bool  # with those of a sensor of the other kind
    conducted: bool  # the network rules out a ventricular rhythm, and so compressions


@cache
def _log(x: int) -> int:
    return int(rough_log(x))


class Grader:
    def __init__(self, lead: bool) -> None:
        self.lead, self.habit, self.learned = lead, [0] * len(Habit._fields), 0
        self.sounds = self.uneven = self.refused = 0

    @property
    def irregular(self) -> bool:
        return self.uneven >= spec.IRREGULAR

    def step(self, tally: Tally, beat: Traits, known: Known, frozen: bool) -> tuple[Grade, bool]:
        """The latest beat's grade, and whether it was a jolt. If `frozen`, nothing is learned."""
        if not tally.beats:
            return Grade.NONE, False
        unlikeness = _log(max(beat.unlikeness, spec.LEAST_UNLIKENESS))
        now = Habit(beat.size, max(beat.width, 0), unlikeness, _log(tally.interval))
        learned = self.learned >= spec.LEARNING_BEATS
        off = Habit._make(
            (x - (y >> spec.HABIT_FRAC)) * learned for x, y in zip(now, self.habit, strict=True)
        )
        most = spec.IRREGULAR_OFF if self.irregular and not tally.regular else spec.MOST_OFF
        shape = learned and abs(off.width) <= most.width and off.unlikeness <= most.unlikeness
        size, timely = abs(off.size) <= most.size, learned and abs(off.interval) <= most.interval
        small, jolt = off.size < -spec.SMALL, off.size > spec.JOLT
        odd = beat.unlikeness >= spec.ODD_UNLIKENESS

        if self.lead:  # a P wave is small, and gives no pulse
            in_range, familiar = True, size and shape and not odd
            spurious = small and odd and not known.paired
            own = (known.paired or not small) and (known.conducted or beat.width <= spec.WIDEST_QRS)
        else:  # compressions can differ from the pulse in size alone, but they follow an alarm
            in_range = spec.SOUND_SHORTEST <= tally.interval <= spec.SOUND_LONGEST
            familiar = size and shape and timely and not odd
            spurious = off.size < -spec.FADED or (jolt and not (timely or known.paired))
            own = known.paired or (shape and timely and not frozen)
        sound = known.paired or (in_range and tally.unfit < tally.beats)
        trusted = sound and self.sounds >= spec.TRUSTED_SOUNDS
        self.sounds = min(self.sounds + 1, spec.MOST_SOUNDS) if sound else max(self.sounds - 1, 0)

        if known.barred or spurious or not (trusted or familiar):
            grade = Grade.NONE if small else Grade.STRAY
        elif size and shape and timely:
            grade = Grade.USUAL
        else:
            grade = Grade.OWN if own else Grade.CREDIBLE
        if not frozen:
            self.refused = self.refused + 1 if grade == Grade.STRAY else 0
            if self.refused == spec.FORGETTING_BEATS:
                self.learned = self.refused = 0
            elif grade >= Grade.CREDIBLE and (own or not self.lead):
                self._learn(now, off, tally.off_time > 0)
        return grade, jolt

    def _learn(self, now: Habit, off: Habit, off_time: bool) -> None:
        for trait, step in enumerate(spec.HABIT_STEPS):
            if self.learned >= spec.SETTLING_BEATS:
                self.habit[trait] += step * ((off[trait] > 0) - (off[trait] < 0))
            elif self.learned >= spec.LEARNING_BEATS:
                self.habit[trait] += off[trait] << spec.HABIT_FRAC - spec.SETTLING_SHIFT
            else:
                self.habit[trait] = now[trait] << spec.HABIT_FRAC
        self.learned += 1
        change = spec.UNEVEN_WEIGHT if off_time else -1
        self.uneven = min(max(self.uneven + change, 0), spec.MOST_UNEVEN)
