"""Which peaks are beats: adaptive thresholds, echo rejection and search-back."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import beats as spec
from ...golden.spec.formats import LEVEL, Q, WordLengths
from ...golden.spec.pacing import LOW_VOLTAGE_DROP
from ..arith.compare import at_least
from ..arith.parity import odd
from ..part import part
from ..ports import Beat, Peak, Screening
from ..safety.parity_guard import Parities, parity_guard
from ..signals import Bit, Clock, Instances, Wire, fixed, flag, flags, signed, unsigned, wrapping
from .double_count import double_count

OFFSET = Q(True, LEVEL.whole + 1, LEVEL.frac)  # a height less a level
PULL = Q(True, 3, LEVEL.frac)  # the same, for a peak that may be a beat


class Timing:
    """Where this frame lies after the last beat."""

    def __init__(self) -> None:
        self.echo = flag()  # a T wave or a dicrotic wave could come now
        self.early = flag()
        self.long = flag()  # past the usual interval
        self.overdue = flag()  # time to search back
        self.lost = flag()


class PeakOutcome:
    """One-cycle pulses: what this frame brings. At most one of the last three is high."""

    def __init__(self) -> None:
        self.keep = flag()  # with `reject`: the peak is search-back's best candidate so far
        self.accept = flag()
        self.reject = flag()
        self.recall = flag()  # search-back takes its candidate


class Offsets:
    def __init__(self) -> None:
        self.over_level = fixed(OFFSET)
        self.over_noise = fixed(OFFSET)
        self.pull = fixed(OFFSET)  # over_level, clipped
        self.kept_pull = fixed(PULL)  # the candidate's


@part(rules=spec.QRS_THRESHOLDS)
@block
def beat_picker(
    clock: Clock,
    start: Bit,
    peak: Peak,
    done: Bit,
    beat: Beat,
    screening: Screening | None = None,
    corrupt: Wire | None = None,
    *,
    rules: spec.Thresholds,
    words: WordLengths,
) -> Instances:
    """Takes three cycles. Heights are logarithms, so subtracting the level is the gain control.

    `screening` is for an ECG, and is read in the two cycles after `start`. `corrupt` is high
    while a register that could make a beat out of nothing has the wrong parity.
    """
    timing, choice, offsets = Timing(), PeakOutcome(), Offsets()
    measured, chosen, waiting = flags(3)
    verdicts: tuple[Wire | bool, ...] = (False, False, False)
    doubles: Instances = ()
    if screening:
        second = flag()
        verdicts = (screening.barred, screening.favoured, second)
        doubles = double_count(clock, start, measured, peak.found, beat.late, offsets.over_level,
                               screening.steep, second, choice.accept, choice.recall,
                               drop=rules.drop)  # fmt: skip

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        measured.next = start
        chosen.next = measured
        done.next = chosen

    parity = Parities(late=beat.late, found=beat.found, over_level=offsets.over_level,
                      waiting=waiting, **vars(choice))  # fmt: skip
    # fmt: off
    return (
        advance,
        doubles,
        _timer(clock, start, choice, beat.late, timing, parity, rules=rules),
        _levels(clock, start, peak, chosen, choice, timing, waiting, offsets, parity, rules=rules,
                words=words),
        _judge(clock, measured, peak, *verdicts, timing, offsets, waiting, choice, parity,
               rules=rules, words=words),
        _report(clock, chosen, choice, offsets, waiting, beat, parity),
        () if corrupt is None else parity_guard(clock, parity, corrupt),
    )
    # fmt: on


@block
def _timer(
    clock: Clock,
    start: Wire,
    choice: PeakOutcome,
    since: Wire,
    timing: Timing,
    parity: Parities,
    *,
    rules: spec.Thresholds,
) -> Instances:
    """`since` counts frames from the last beat, so on a beat's frame it says how late that is."""
    ECHO, LOST, STEP = spec.ECHO_FRAMES, spec.LOST_FRAMES, rules.usual_step
    EARLY_BY, LATE_BY = 8 - rules.early_eighths, rules.search_eighths - 8
    usual = unsigned(len(since), reset=spec.FIRST_INTERVAL)
    early_until, search_after = unsigned(len(since)), unsigned(len(since))
    age, kept_long, begun = wrapping(len(since)), flag(), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def scale() -> None:
        eighths = intbv(0)[13:]
        if start:
            # Shifts and adds, or these would take multipliers.
            eighths[:] = usual << 3
            for i in range(3):
                if (EARLY_BY >> i) & 1:
                    eighths[:] = eighths - (usual << i)
            early_until.next = eighths >> 3
            eighths[:] = usual << 3
            for i in range(3):
                if (LATE_BY >> i) & 1:
                    eighths[:] = eighths + (usual << i)
            search_after.next = eighths >> 3

    @always_comb
    def place() -> None:
        timing.echo.next = begun and not at_least(since, ECHO)
        timing.early.next = begun and not at_least(since, early_until)
        timing.long.next = not at_least(usual, since)
        timing.overdue.next = not at_least(search_after, since)
        timing.lost.next = not begun or at_least(since, LOST + 1)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        step = intbv(0, min=-STEP, max=STEP + 1)
        later = intbv(0)[len(since) :]
        if start:
            age.next = age + 1
            if not (since[9] and since[8]):  # stops past the latest search-back
                later[:] = since + 1
                since.next = later
                parity.late.next = not odd(later)
        if choice.keep:
            age.next = 0
            kept_long.next = timing.long
        if choice.accept:
            since.next = 0
            parity.late.next = True
            begun.next = True
        elif choice.recall:
            since.next = age
            parity.late.next = not odd(age)
        if choice.recall or (choice.accept and not timing.lost):
            if (choice.recall and kept_long) or (choice.accept and timing.long):
                step[:] = STEP
            else:
                step[:] = -STEP
            if at_least(usual, STEP) or step > 0:
                usual.next = usual + step

    return scale, place, count


@block
def _levels(
    clock: Clock,
    start: Wire,
    peak: Peak,
    chosen: Wire,
    choice: PeakOutcome,
    timing: Timing,
    waiting: Wire,
    offsets: Offsets,
    parity: Parities,
    *,
    rules: spec.Thresholds,
    words: WordLengths,
) -> Instances:
    """The running heights of beats and of noise, and how far the peak stands over each."""
    GUARD, SHIFT, BITS, LOW = LEVEL.frac - words.height_frac, spec.LEVEL_SHIFT, LEVEL.bits, -1 << 13
    CLIP, LEAK = LEVEL.code(spec.LEVEL_CLIP), LEVEL.code(rules.noise_leak)
    FLOOR, FALL = LEVEL.code(rules.floor), LEVEL.code(rules.fall_per_frame)
    QUIET, RECALL_SHIFT = LEVEL.code(spec.LOWEST_HEIGHT), SHIFT + 1
    WARY = rules.wary
    level, noise = fixed(LEVEL, rules.floor), fixed(LEVEL, spec.LOWEST_HEIGHT)

    @always_seq(clock.clk.posedge, clock.rst)
    def subtract() -> None:
        height = intbv(0)[BITS:]
        over = intbv(0, min=LOW, max=-LOW)
        if start and peak.found:
            height[:] = peak.height << GUARD
            over[:] = height - level
            offsets.over_level.next = over
            parity.over_level.next = not odd(over)
            offsets.over_noise.next = height - noise

    @always_comb
    def clip() -> None:
        if at_least(offsets.over_level, CLIP):
            offsets.pull.next = CLIP
        else:
            offsets.pull.next = offsets.over_level

    @always_seq(clock.clk.posedge, clock.rst)
    def follow_beats() -> None:
        step = intbv(0, min=LOW, max=-LOW)
        if choice.keep:
            offsets.kept_pull.next = offsets.pull
        if choice.accept and timing.lost:
            step[:] = offsets.over_level
        elif choice.accept:
            step[:] = offsets.pull >> SHIFT
        elif choice.recall:
            step[:] = offsets.kept_pull >> RECALL_SHIFT
        else:
            step[:] = -FALL
        sinking = (
            chosen and timing.lost and not (peak.found or waiting) and at_least(level, FLOOR + 1)
        )
        if choice.accept or choice.recall or sinking:
            level.next = level + step

    @always_seq(clock.clk.posedge, clock.rst)
    def follow_noise() -> None:
        step = intbv(0, min=LOW, max=-LOW)
        eighth = intbv(0, min=LOW, max=-LOW)
        if choice.reject:
            step[:] = offsets.over_noise >> SHIFT
            eighth[:] = step >> 1
            if WARY:
                step[:] = step + eighth
        else:
            step[:] = -LEAK
        if choice.accept and timing.lost:
            noise.next = QUIET
        elif choice.reject or ((choice.accept or choice.recall) and at_least(noise, QUIET)):
            noise.next = noise + step

    return subtract, clip, follow_beats, follow_noise


@block
def _judge(
    clock: Clock,
    measured: Wire,
    peak: Peak,
    barred: Wire | bool,
    favoured: Wire | bool,
    second: Wire | bool,
    timing: Timing,
    offsets: Offsets,
    waiting: Wire,
    choice: PeakOutcome,
    parity: Parities,
    *,
    rules: spec.Thresholds,
    words: WordLengths,
) -> Instances:
    BEAT, SEARCH = OFFSET.code(-rules.drop), OFFSET.code(-rules.drop - rules.search_drop)
    SWAMPED, RISE, WARY = OFFSET.code(spec.FAINT_MARGIN), OFFSET.code(spec.SWAMPED_RISE), rules.wary
    SEARCH_MIDDLE, ECHO = OFFSET.code(-2 * rules.search_drop), OFFSET.code(-rules.echo_drop)
    EARLY_MARGIN, REPEATED = OFFSET.code(rules.early_margin), OFFSET.code(-rules.repeated_drop)
    FLOOR, START_FLOOR = words.height.code(rules.floor), words.height.code(rules.start_floor)
    LOW_START_FLOOR = words.height.code(rules.start_floor - LOW_VOLTAGE_DROP)
    is_early, was_early = flags(2)  # an early peak since the last beat; in the interval before
    over_middle = signed(OFFSET.bits + 1)  # twice the height over the middle of the two levels
    clearance = signed(OFFSET.bits + 1)  # of the beat level over the noise level

    @always_comb
    def add() -> None:
        clearance.next = offsets.over_noise - offsets.over_level
        over_middle.next = offsets.over_level + offsets.over_noise

    @always_seq(clock.clk.posedge, clock.rst)
    def choose() -> None:
        accept = False
        reject = False
        keep = False
        recall = measured and not peak.found and waiting and timing.overdue
        if choice.accept or choice.recall:
            was_early.next = is_early
            is_early.next = False
        if measured and peak.found and not second:
            high = at_least(peak.height, FLOOR) and not timing.lost
            high = high or at_least(peak.height, START_FLOOR)
            high = high or (favoured and at_least(peak.height, LOW_START_FLOOR))
            echo = timing.echo and not at_least(offsets.over_level, ECHO)
            possible = high and not (echo or barred)
            swamped = WARY and not at_least(clearance, SWAMPED)
            clear = at_least(offsets.over_level, BEAT) and at_least(over_middle, 0)
            bold = at_least(offsets.over_level, RISE) or (offsets.over_level >= 0 and not swamped)
            bold = bold or at_least(offsets.over_noise, EARLY_MARGIN)
            bold = bold or (was_early and at_least(offsets.over_level, REPEATED))
            if possible and clear and timing.early:
                is_early.next = True
            likely = at_least(offsets.over_level, SEARCH) and at_least(over_middle, SEARCH_MIDDLE)
            best = not waiting or not at_least(offsets.kept_pull, offsets.pull)
            timely = (clear or (likely and swamped)) and not timing.early
            if possible and (timely or (clear and bold)):
                accept = True
            else:
                reject = True
                keep = possible and likely and best and not timing.lost
        choice.accept.next = accept
        choice.reject.next = reject
        choice.keep.next = keep
        choice.recall.next = recall
        parity.accept.next = not accept
        parity.reject.next = not reject
        parity.keep.next = not keep
        parity.recall.next = not recall

    return add, choose


@block
def _report(
    clock: Clock,
    chosen: Wire,
    choice: PeakOutcome,
    offsets: Offsets,
    waiting: Wire,
    beat: Beat,
    parity: Parities,
) -> Instances:
    FAINT = OFFSET.code(spec.FAINT_MARGIN)

    @always_seq(clock.clk.posedge, clock.rst)
    def report() -> None:
        if chosen:
            beat.found.next = choice.accept or choice.recall
            parity.found.next = not (choice.accept or choice.recall)
        if choice.accept or choice.keep:
            beat.faint.next = not at_least(offsets.over_noise, FAINT)
        if choice.accept or choice.recall or choice.keep:
            waiting.next = choice.keep
            parity.waiting.next = not choice.keep

    return (report,)
