"""Measures of one lead's last five beats, which is the shortest run of ventricular tachycardia."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import vtach_table as spec
from ...golden.spec.codes import BeatKind, Shape
from ...golden.spec.formats import OCTAVE
from ..arith.compare import at_least
from ..arith.rough_log import rough_log
from ..arith.window_sums import window_sums
from ..part import part
from ..ports import Complex, Frames, QrsTraits, ShapeCode
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, unsigned
from .ports import Run

SPAN = 1 << 11  # holds any trait, and any difference of two


def clipped(x: Wire, most: int) -> int:
    """A signed `x`, from zero to `most`."""
    result = intbv(0)[8:]
    if x >= most:
        result[:] = most
    elif x >= 0:
        result[:] = x
    return result


@part()
@block
def run_meter(
    clock: Clock,
    start: Bit,
    tick: Bit,
    qrs: Complex,
    shape: ShapeCode,
    traits: QrsTraits,
    interval: Frames,
    limit: Frames,
    done: Bit,
    run: Run,
) -> Instances:
    """One frame for each `start`. `run` is whole after a frame with `tick` high.

    `interval` is the beat's, and `limit` that of ventricular tachycardia. Takes one cycle, and
    three on a beat.
    """
    SAME, REPEATED, LONGEST = int(Shape.SAME), int(Shape.REPEATED), spec.LONGEST_INTERVAL
    NORMAL, VENTRICULAR, QUICK = int(BeatKind.NORMAL), int(BeatKind.VENTRICULAR), spec.QUICK_SHIFT
    beat, span, frames = Run(), unsigned(10), counter(LONGEST)  # `beat` has this beat's terms
    width = counter(spec.MOST_WIDTH)
    found, noted, summed, same, normal, quick, repeats = flags(7)

    @always_comb
    def look() -> None:
        bound = intbv(0)[len(limit) + 1 :]
        found.next = start and qrs.found
        bound[:] = limit + (limit >> QUICK)
        quick.next = frames < bound

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        noted.next = found
        summed.next = noted
        done.next = summed or (start and not qrs.found)
        if found:
            frames.next = LONGEST if at_least(interval, LONGEST) else interval
            beat.same.next = shape == SAME
            beat.repeated.next = shape == REPEATED
            beat.ventricular.next = qrs.kind == VENTRICULAR

    @always_comb
    def sort() -> None:
        normal.next = found and qrs.kind == NORMAL
        same.next = found and shape == SAME

    shapes, timings = spec.Run._fields[:9], spec.Run._fields[9:13]
    values, totals = (
        [[getattr(x, n) for n in names] for names in (shapes, timings)] for x in (beat, run)
    )
    return (
        look,
        advance,
        sort,
        _oddness(clock, found, traits.unlikeness, beat.unlikeness),
        _oddness(clock, found, traits.novelty, beat.novelty),
        _shapes(clock, found, traits, beat, width),
        _steps(clock, found, traits, interval, width, beat, repeats),
        window_sums(clock, noted, values[0], totals[0], length=spec.SHAPE_BEATS),
        window_sums(
            clock, noted, [*values[1], frames], [*totals[1], span], length=spec.TIMING_BEATS
        ),
        _runs(clock, noted, beat, quick, repeats, run),
        _pace(clock, summed, span, limit, width, run),
        _since(clock, start, tick, same, run.since_same),
        _since(clock, start, tick, normal, run.since_normal),
        _since(clock, start, tick, found, run.since_beat),
    )


@block
def _shapes(clock: Clock, found: Wire, traits: QrsTraits, beat: Run, width: Wire) -> Instances:
    GROWTH, WIDTH, BOTH_WAYS = spec.MOST_GROWTH, spec.MOST_WIDTH, 2 * OCTAVE - 1
    ANY_GROWTH = 2 * GROWTH + 1

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        x = intbv(0, min=-SPAN, max=SPAN)
        term = intbv(0)[8:]
        if found:
            x[:] = traits.growth + GROWTH + 1
            term[:] = clipped(x, ANY_GROWTH)
            beat.growth.next = term >> 2
            x[:] = traits.growth
            if x < 0:
                x[:] = -x
            term[:] = clipped(x, GROWTH)
            beat.resizing.next = term >> 2
            x[:] = traits.widening + OCTAVE
            term[:] = clipped(x, BOTH_WAYS)
            beat.widening.next = term >> 1
            x[:] = traits.timing + OCTAVE
            beat.timing.next = clipped(x, BOTH_WAYS)
            x[:] = traits.width
            term[:] = clipped(x, WIDTH)
            beat.width.next = term >> 1
            width.next = term

    return (note,)


@block
def _oddness(clock: Clock, found: Wire, unlikeness: Wire, quarters: Wire) -> Instances:
    LEAST, MOST = spec.UNLIKENESS_RANGE
    LEAST_LOG = OCTAVE * (LEAST.bit_length() - 1)

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        code = intbv(LEAST)[9:]
        log = intbv(0)[9:]
        if found:
            if at_least(unlikeness, MOST):
                code[:] = MOST
            elif at_least(unlikeness, LEAST):
                code[:] = unlikeness
            log[:] = rough_log(code)
            log[:] = log - LEAST_LOG
            quarters.next = log >> 2

    return (note,)


def step(now: Wire, earlier: Wire, most: int) -> int:
    """|now − earlier|, up to `most`. Both are unsigned."""
    x = intbv(0, min=-SPAN, max=SPAN)
    y = intbv(0, min=-SPAN, max=SPAN)
    result = intbv(0)[8:]
    x[:] = now
    y[:] = earlier
    x[:] = x - y
    if x < 0:
        x[:] = -x
    if x >= most:
        result[:] = most
    else:
        result[:] = x
    return result


@block
def _steps(
    clock: Clock,
    found: Wire,
    traits: QrsTraits,
    interval: Wire,
    width: Wire,
    beat: Run,
    repeats: Wire,
) -> Instances:
    """`width` is still the last beat's. `repeats`: this beat is like the one before that."""
    SIZE, WIDTH, LONGEST = spec.MOST_SIZE_STEP, spec.MOST_WIDTH, spec.LONGEST_INTERVAL
    LIKE_SIZE, LIKE_WIDTH, LIKE_LOG = spec.PATTERN_SIZE, spec.PATTERN_WIDTH, spec.PATTERN_INTERVAL
    size, log = unsigned(len(traits.size)), unsigned(7)
    older_size, older_width, older_log = (unsigned(len(x)) for x in (size, width, log))

    @always_seq(clock.clk.posedge, clock.rst)
    def compare() -> None:
        x = intbv(0, min=-SPAN, max=SPAN)
        now = intbv(0)[8:]
        if found:
            size.next = traits.size
            older_size.next = size
            older_width.next = width
            older_log.next = log
            like = step(traits.size, older_size, SIZE) <= LIKE_SIZE
            beat.size_steps.next = step(traits.size, size, SIZE)
            x[:] = traits.width
            now[:] = clipped(x, WIDTH)
            beat.width_steps.next = step(now, width, OCTAVE)
            like = like and step(now, older_width, OCTAVE) <= LIKE_WIDTH
            now[:] = LONGEST if at_least(interval, LONGEST) else interval
            now[:] = rough_log(now)
            log.next = now
            beat.interval_steps.next = step(now, log, OCTAVE)
            repeats.next = like and step(now, older_log, OCTAVE) <= LIKE_LOG

    return (compare,)


@block
def _runs(clock: Clock, noted: Wire, beat: Run, quick: Wire, repeats: Wire, run: Run) -> Instances:
    MOST, FRAC = spec.MOST_RUN, spec.CUSTOM_FRAC
    custom = unsigned(len(run.custom) + FRAC, reset=spec.FIRST_CUSTOM << FRAC)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        usual = intbv(0)[len(custom) :]
        if noted:
            if beat.same != 0:
                run.odd_run.next = 0
            elif not quick:
                run.odd_run.next = 1
            elif run.odd_run != MOST:
                run.odd_run.next = run.odd_run + 1
            if not quick:
                run.quick_run.next = 0
            elif run.quick_run != MOST:
                run.quick_run.next = run.quick_run + 1
            if beat.same != 0 or not repeats:
                run.pattern.next = run.pattern - 2 if at_least(run.pattern, 2) else 0
            elif run.pattern != MOST:
                run.pattern.next = run.pattern + 1
            usual[:] = custom >> FRAC
            if beat.unlikeness > usual:
                usual[:] = custom + 1
            elif beat.unlikeness < usual:
                usual[:] = custom - 1
            else:
                usual[:] = custom
            custom.next = usual
            run.custom.next = usual >> FRAC

    return (count,)


@block
def _pace(clock: Clock, summed: Wire, span: Wire, limit: Wire, width: Wire, run: Run) -> Instances:
    """`span` is the sum of the last four intervals."""
    QUICK, WIDER, BEATS = spec.QUICK_SHIFT, spec.WIDER, spec.TIMING_BEATS
    REACH, MOST, WIDE = 2 * OCTAVE, 4 * OCTAVE - 1, spec.WIDE
    resting = counter(spec.MOST_WIDTH, reset=spec.FIRST_WIDTH)

    @always_seq(clock.clk.posedge, clock.rst)
    def compare() -> None:
        longest = intbv(0)[len(limit) + 2 :]
        x = intbv(0, min=-SPAN, max=SPAN)
        y = intbv(0, min=-SPAN, max=SPAN)
        least = intbv(0)[7:]
        if summed:
            longest[:] = BEATS * limit
            run.rapid.next = span < longest
            x[:] = rough_log(longest)
            y[:] = rough_log(span)
            x[:] = x - y + REACH
            run.pace.next = clipped(x, MOST)
            longest[:] = limit - (limit >> QUICK)
            longest[:] = BEATS * longest
            well_over = span < longest
            least[:] = resting
            if not (well_over and at_least(width, WIDE)):
                if width > resting:
                    least[:] = resting + 1
                elif width < resting:
                    least[:] = resting - 1
            resting.next = least
            least[:] = least + WIDER
            run.wide.next = well_over and width >= least

    return (compare,)


@block
def _since(clock: Clock, start: Wire, tick: Wire, happened: Wire, ticks: Wire) -> Instances:
    OLDEST, seen = ticks.max - 1, flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if start:
            seen.next = (seen or happened) and not tick
            if tick and (seen or happened):
                ticks.next = 0
            elif tick and ticks != OLDEST:
                ticks.next = ticks + 1

    return (count,)
