"""Intervals between beats: which of them count, and how plausible they are."""

from myhdl import always_comb, always_seq, block, intbv, modbv

from ...golden.spec import beats as spec
from ..arith.parity import odd
from ..part import part
from ..ports import Beat, Health, Rhythm
from ..safety.parity_guard import Parities, parity_guard
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, signed, unsigned, wrapping


@part()
@block
def rhythm(
    clock: Clock,
    start: Bit,
    beat: Beat,
    health: Health,
    done: Bit,
    state: Rhythm,
    corrupt: Wire | None = None,
    forget: Wire | bool = False,
) -> Instances:
    """Takes four cycles. A gap, a long silence or a flat signal with no beat clears the history.

    `corrupt` is high while a register that sets the rate has the wrong parity. A pulse on
    `forget` clears the history too.
    """
    BITS, SHORTEST, TIMEOUT = spec.INTERVAL_BITS, spec.SHORTEST_INTERVAL, spec.TIMEOUT_FRAMES
    MOST, STEP_FRAMES = spec.MOST_INTERVALS, spec.STEP_FRAMES
    LONG_SHIFT, SHORT_SHIFT = spec.LONG_SHIFT, spec.SHORT_SHIFT
    MEDIAN_STEP, SPAN = spec.MEDIAN_STEP, 2 << BITS
    elapsed, median, excess = wrapping(BITS), unsigned(BITS), signed(BITS + 1)
    timed, compared, classed, long, short, was_long, was_short = flags(7)
    started, learned, closing, overdue, restart, broken = flags(6)
    forgetting, HALF_SPAN = flag(), SPAN // 2
    run, run_frames = counter(MOST), counter(STEP_FRAMES)  # odd intervals in a row, on one side
    parity = Parities(elapsed=elapsed, median=median, depth=state.depth, long=long, short=short,
                      closed=state.closed, overdue=state.overdue, started=started, excess=excess,
                      run=run)  # fmt: skip

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        late = intbv(0)[BITS:]
        origin = modbv(0)[BITS:]
        interval = intbv(0, min=-SPAN, max=SPAN)
        timed.next = start
        if start:
            origin[:] = elapsed
            if beat.found:
                late[:] = beat.late
                origin[:] = beat.late
            origin[:] = origin + 1
            elapsed.next = origin
            parity.elapsed.next = not odd(origin)
            interval[:] = elapsed - late
            if beat.found and interval < SHORTEST:
                state.interval.next = SHORTEST
            else:
                state.interval.next = interval

    @always_seq(clock.clk.posedge, clock.rst)
    def compare() -> None:
        margin = intbv(0, min=-SPAN, max=SPAN)
        room = intbv(0, min=-SPAN, max=SPAN)
        over = intbv(0, min=-HALF_SPAN, max=HALF_SPAN)
        compared.next = timed
        classed.next = compared
        done.next = classed
        if timed:
            over[:] = state.interval - median
            excess.next = over
            parity.excess.next = not odd(over)
        if compared:
            margin[:] = median >> LONG_SHIFT
            is_long = margin < excess
            long.next = is_long
            parity.long.next = not is_long
            margin[:] = median >> SHORT_SHIFT
            room[:] = excess + margin
            short.next = room < 0
            parity.short.next = room >= 0

    @always_comb
    def classify() -> None:
        gap = health.missing or health.railed
        waiting = not beat.found and state.depth != 0 and long
        silent = not beat.found and state.interval > TIMEOUT
        stop = gap or silent or forgetting or (waiting and health.flat)
        restart.next = classed and stop
        closing.next = classed and beat.found and started and not gap
        overdue.next = waiting and not stop
        broken.next = learned and ((long and not was_long) or (short and not was_short))

    @always_seq(clock.clk.posedge, clock.rst)
    def follow_median() -> None:
        step = intbv(0, min=-MEDIAN_STEP, max=MEDIAN_STEP + 1)
        moved = intbv(0)[BITS:]
        if closing:
            if excess >= 0 and excess != 0:  # `> 0` would take a carry chain
                step[:] = MEDIAN_STEP
            else:
                step[:] = -MEDIAN_STEP
            if learned:
                moved[:] = median + step
            else:
                moved[:] = state.interval
            median.next = moved
            parity.median.next = not odd(moved)
            was_long.next = learned and long
            was_short.next = learned and short

    @always_seq(clock.clk.posedge, clock.rst)
    def keep_history() -> None:
        deeper = intbv(0, min=0, max=MOST + 1)
        longer = intbv(0, min=0, max=MOST + 1)
        forgetting.next = forget or (forgetting and not classed)
        if start and run_frames != STEP_FRAMES:
            run_frames.next = run_frames + 1
        if classed:
            state.closed.next = closing
            state.overdue.next = overdue
            started.next = started or beat.found
            parity.closed.next = not closing
            parity.overdue.next = not overdue
            parity.started.next = not (started or beat.found)
        if restart:
            started.next = False
            learned.next = False
            state.depth.next = 0
            run.next = 0
            parity.started.next = True
            parity.depth.next = True
            parity.run.next = True
        elif closing:
            learned.next = True
            if state.depth != MOST:
                deeper[:] = state.depth + 1
                state.depth.next = deeper
                parity.depth.next = not odd(deeper)
            if not (learned and ((long and not was_short) or (short and not was_long))):
                run.next = 0
                parity.run.next = True
                run_frames.next = 0
            elif run != MOST:
                longer[:] = run + 1
                run.next = longer
                parity.run.next = not odd(longer)
        elif classed and run_frames == STEP_FRAMES:
            # A change of rate takes two odd intervals; the second may be the open one.
            if run >= 2 or (run == 1 and was_long and overdue):
                state.depth.next = run
                run.next = 0
                parity.depth.next = not odd(run)
                parity.run.next = True
                learned.next = False

    @always_comb
    def summarise() -> None:
        state.steady.next = state.depth != 0 and not (was_long or was_short or state.overdue)

    return (
        measure,
        compare,
        classify,
        follow_median,
        keep_history,
        summarise,
        () if corrupt is None else parity_guard(clock, parity, corrupt),
        # A rhythm is erratic until it has shown otherwise.
        _doubt(clock, restart, closing, broken, state.erratic, spec.BREAK_WEIGHT, spec.DOUBT_MOST),
        _doubt(clock, restart, closing, beat.faint, state.noisy, spec.FAINT_WEIGHT, 0),
    )


@block
def _doubt(
    clock: Clock, restart: Wire, step: Wire, raised: Wire, doubtful: Wire, weight: int, first: int
) -> Instances:
    MOST, LIMIT = spec.DOUBT_MOST, spec.DOUBT_LIMIT
    NEARLY = MOST - weight
    doubt = counter(MOST, reset=first)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if restart:
            doubt.next = first
        elif step and raised and doubt >= NEARLY:
            doubt.next = MOST
        elif step and raised:
            doubt.next = doubt + weight
        elif step and doubt != 0:
            doubt.next = doubt - 1

    @always_comb
    def judge() -> None:
        doubtful.next = doubt >= LIMIT

    return count, judge
