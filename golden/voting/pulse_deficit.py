"""Whether the ECG counts more beats than the pulse because some of them eject nothing."""

from typing import NamedTuple

from ..spec import voting as spec
from ..spec.voting import Finding
from .pulse_matcher import Cycle


class Signs(NamedTuple):
    """What a cycle with an extra complex is like."""

    regular: bool  # as long as the last cycle
    as_before: bool  # as long as when each beat had its pulse
    even: bool  # it has one extra complex, in the middle
    explained: bool  # a beat in it is so early or so fast that it may well eject nothing
    refractory: bool  # two of its complexes are too close to be two beats
    echo: bool  # its one extra complex lies where a T wave would, and has another shape
    pause: bool  # it is half as long again as the cycles just before


class Tracing(NamedTuple):
    """What the beats say."""

    pulseless: bool = False  # some eject nothing
    untraced: bool = False  # the pulses have nothing to do with the complexes
    in_step: bool = False  # each pulse has its complex, and each complex that could has a pulse


class Context(NamedTuple):
    """What the rates say."""

    possible: bool = False  # both channels are sound, and no second lead sides with the pulse
    backed: bool = False  # a second lead counts as the first does, far above the pulse


def _held(count: int, most: int) -> int:
    return min(max(count, 0), most)


class PulseDeficit:
    def __init__(self) -> None:
        self.score = self.doubling = self.untraced = self.steps = 0
        self.usual = self.recent = 0  # of the cycles with no extra complex; 0 if there was none
        self.paired, self.since_paired = 0, spec.FRESH_CYCLES  # how many in a row; how long ago
        self.before, self.was_suspect, self.was_for = 0, False, False  # of the last cycle

    def step(self, cycle: Cycle, context: Context) -> Tracing:
        self.score *= context.possible
        if cycle.missed:
            self.score = max(self.score - 1, 0)
            self.untraced = min(self.untraced + 1, spec.UNTRACED_MOST)
            self.steps = max(self.steps - spec.STUMBLE_WEIGHT, 0)
        elif cycle.whole:
            signs = self._signs(cycle)
            self._weigh(cycle, signs, self._find(cycle, signs, context.backed))
            self._follow(cycle)
        self.score *= context.possible
        pulseless, untraced = self.score >= spec.DEFICIT_SCORE, self.untraced >= spec.UNTRACED
        return Tracing(pulseless, untraced, self.steps >= spec.IN_STEP)

    def _signs(self, cycle: Cycle) -> Signs:
        length, short, single = cycle.length, cycle.short, cycle.extras == 1
        even = single and length - 2 * short <= short >> spec.EVEN_SHIFT
        timely = max(self.usual, length // 2 * single)
        close = short < spec.ECHO_FRAMES + (length >> spec.ECHO_SHIFT)
        return Signs(
            regular=abs(length - self.before) <= self.before >> spec.REGULAR_SHIFT,
            as_before=abs(length - self.usual) <= self.usual >> spec.REGULAR_SHIFT,
            even=even,
            explained=short < max(timely - (timely >> spec.EARLY_SHIFT), spec.FAST_FRAMES),
            refractory=short < spec.REFRACTORY_FRAMES and not even,
            echo=single and close and not cycle.alike,
            pause=self.since_paired < spec.FRESH_CYCLES and length > self.recent * 3 // 2,
        )

    def _find(self, cycle: Cycle, signs: Signs, backed: bool) -> Finding:
        """The first rule that applies."""
        single, holds = cycle.extras == 1, self.score >= spec.DEFICIT_SCORE
        doubt = Finding.AGAINST if signs.regular else Finding.UNCLEAR
        doubled = single and self.doubling >= spec.DOUBLED
        fast = cycle.short < spec.TWO_TO_ONE_FRAMES
        two_to_one = signs.regular and cycle.alike and fast and self.usual > 0
        rules = (
            (not cycle.extras, Finding.UNCLEAR),
            # Noise, a P wave or a pacer's spike
            (cycle.strange or signs.refractory, Finding.AGAINST),
            # The rhythm of a standing deficit goes on.
            (holds and signs.regular and self.was_for and (backed or not doubled), Finding.FOR),
            # Such a beat ejects, so the pulse's sensor lost it.
            (not signs.explained, Finding.AGAINST),
            # The count stays doubled. Both leads may count a T wave, so backing is no excuse.
            (doubled and not (backed and (cycle.alike or signs.even)), Finding.AGAINST),
            # A true extra beat upsets the rhythm.
            (signs.as_before and not (backed and (signs.even or not single)), doubt),
            # An even split is an alternating pulse only if backed, or fast after another rhythm.
            (signs.even and (signs.echo or not (backed or two_to_one)), Finding.UNCLEAR),
            # A T wave, unless a pause follows it. Any other is an early beat with no pulse.
            (signs.echo and not (signs.pause or holds), doubt),
        )
        return next((finding for applies, finding in rules if applies), Finding.FOR)

    def _weigh(self, cycle: Cycle, signs: Signs, found: Finding) -> None:
        """A count looks doubled if the rhythm goes on as it was, or is split alike as it varies."""
        single = cycle.extras == 1
        suspect = signs.even or (single and not cycle.alike)
        if single and (signs.as_before if signs.regular else suspect and self.was_suspect):
            self.doubling = min(self.doubling + 1, spec.DOUBLED_MOST)
        elif not single or (signs.regular and not cycle.alike):
            self.doubling = max(self.doubling - 1, 0)
        change = (found == Finding.FOR) - spec.AGAINST_WEIGHT * (found == Finding.AGAINST)
        self.score = _held(self.score + change, spec.SCORE_MOST)
        self.untraced = max(self.untraced - spec.TRACED_WEIGHT, 0)
        sound = found == Finding.FOR or not cycle.extras
        self.steps = _held(self.steps + (1 if sound else -spec.STUMBLE_WEIGHT), spec.STEPS_MOST)
        self.before, self.was_suspect, self.was_for = cycle.length, suspect, found == Finding.FOR

    def _follow(self, cycle: Cycle) -> None:
        if cycle.extras:
            self.paired, self.since_paired = 0, min(self.since_paired + 1, spec.FRESH_CYCLES)
            return
        change, self.recent = cycle.length - self.usual, cycle.length
        self.usual += min(max(change, -spec.USUAL_STEP), spec.USUAL_STEP) if self.usual else change
        self.paired, self.since_paired = min(self.paired + 1, spec.FLUSHED_CYCLES), 0
        if self.paired == spec.FLUSHED_CYCLES:
            self.score = 0
