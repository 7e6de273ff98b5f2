"""Which peaks are beats: the rules of Pan and Tompkins (1985), on logarithmic heights."""

from myhdl import block

from ...golden.spec import beats as spec
from ...golden.spec.formats import LEVEL, WordLengths
from ..arith.compiler import State
from ..arith.instructions import Size
from ..arith.processor import processor
from ..part import part
from ..ports import Beat, Peak
from ..signals import Bit, Clock, Instances, flag
from .double_count import DoubleCount
from .pulse_filter import DETECTOR_BITS

LONGEST = (1 << spec.INTERVAL_BITS) - 1
QUIET = LEVEL.code(spec.LOWEST_HEIGHT)


class BeatPicker(State):
    """Heights are logarithms, so subtracting the level is the gain control.

    After a beat is `found`, `since` says how late that was.
    """

    def __init__(self, rules: spec.Thresholds, words: WordLengths) -> None:
        self.rules, self.SCALE = rules, 1 << LEVEL.frac - words.height_frac
        self.level, self.noise = LEVEL.code(rules.floor), QUIET
        self.since, self.usual = LONGEST, spec.FIRST_INTERVAL
        self.doubles, self.found, self.faint = DoubleCount(), False, False
        self.is_early = self.was_early = False  # an early peak since the last beat; before it
        # The best peak since the last beat, for search-back: its `since` or zero, and its pull.
        self.kept_at = self.kept_pull = 0

    def step(self, peaked: bool, height: int, beat: Beat) -> None:
        RULES = self.rules
        self.found = False
        self.since = min(self.since + 1, LONGEST)
        if peaked:
            self.judge(height * self.SCALE)
        elif self.kept_at:
            if self.since > self.usual * RULES.search_eighths >> 3:
                self.level += self.kept_pull >> spec.LEVEL_SHIFT + 1
                self.found = True
        elif self.since > spec.LOST_FRAMES and self.level > LEVEL.code(RULES.floor):
            self.level = max(self.level - LEVEL.code(RULES.fall_per_frame), LEVEL.code(RULES.floor))
        beat.found.next = self.found
        if self.found:
            self.accept()
            beat.late.next = self.since
            beat.faint.next = self.faint

    def judge(self, height: int) -> None:
        RULES = self.rules
        lost = self.since > spec.LOST_FRAMES
        over_level = height - self.level
        DROP = LEVEL.code(RULES.drop)
        if RULES.doubles and over_level >= -DROP and self.doubles.is_second(self.since, over_level):
            return
        over_noise = height - self.noise
        pull = min(over_level, LEVEL.code(spec.LEVEL_CLIP))
        echo = self.since < spec.ECHO_FRAMES and over_level < -LEVEL.code(RULES.echo_drop)
        floor = LEVEL.code(RULES.start_floor) if lost else LEVEL.code(RULES.floor)
        margin = min(over_level + DROP, over_level + over_noise >> 1)
        if height >= floor and not echo and margin >= -LEVEL.code(RULES.search_drop):
            self.found = self.stands_out(margin, over_level, over_noise)
            if self.found or not (lost or (self.kept_at and pull <= self.kept_pull)):
                self.kept_at = self.since
                self.kept_pull = pull
                self.faint = over_noise < LEVEL.code(spec.FAINT_MARGIN)
        if not self.found:
            step = over_noise >> spec.LEVEL_SHIFT
            self.noise += step + (step >> 1) if RULES.wary else step
        elif lost:
            self.level = height
            self.noise = QUIET
        else:
            self.level += pull >> spec.LEVEL_SHIFT

    def stands_out(self, margin: int, over_level: int, over_noise: int) -> bool:
        """`margin` is over the threshold. An early peak must also be tall."""
        RULES = self.rules
        swamped = RULES.wary and self.level - self.noise < LEVEL.code(spec.FAINT_MARGIN)
        if self.since >= self.usual * RULES.early_eighths >> 3:
            return margin >= 0 or swamped
        if margin < 0:
            return False
        self.is_early = True
        least = LEVEL.code(spec.SWAMPED_RISE) if swamped else 0
        if self.was_early:
            least = -LEVEL.code(RULES.repeated_drop)
        return over_level >= least or over_noise >= LEVEL.code(RULES.early_margin)

    def accept(self) -> None:
        RULES = self.rules
        if RULES.doubles:
            self.doubles.beat(self.kept_at)
        if self.kept_at <= spec.LOST_FRAMES:
            self.usual += RULES.usual_step if self.kept_at > self.usual else -RULES.usual_step
            if self.noise >= QUIET:
                self.noise -= LEVEL.code(RULES.noise_leak)
        self.since -= self.kept_at
        self.was_early = self.is_early
        self.is_early = False
        self.kept_at = 0


@part(rules=spec.QRS_THRESHOLDS, wide=False)
@block
def beat_picker(
    clock: Clock,
    start: Bit,
    peak: Peak,
    done: Bit,
    beat: Beat,
    *,
    rules: spec.Thresholds,
    words: WordLengths,
    wide: bool = False,
) -> Instances:
    own = BeatPicker(rules, words)

    def step() -> None:
        own.step(peak.found, peak.height, beat)

    return (
        processor(clock, start, done, flag(), programs=[step], size=Size(DETECTOR_BITS), wide=wide),
    )
