"""Each pulse traced to its QRS complex, and the complexes that had none."""

from myhdl import always, always_comb, always_seq, block, concat, intbv

from ...golden.spec import voting as spec
from ...golden.spec.codes import Shape
from ..part import part
from ..ports import Frames, ShapeCode
from ..signals import Bit, Clock, Instances, Wire, counter, flags, signed, unsigned, wrapping
from .ports import Cycle

COMPLEXES, LONGEST, STRANGE = spec.COMPLEXES, spec.LONGEST, int(Shape.STRANGE)
BITS = LONGEST.bit_length()
SUM_BITS = BITS + COMPLEXES.bit_length() + 1  # signed: any number of the intervals, less a delay


@part()
@block
def pulse_matcher(
    clock: Clock,
    start: Bit,
    qrs_found: Bit,
    qrs_late: Frames,
    shape: ShapeCode,
    pulse_found: Bit,
    pulse_late: Frames,
    done: Bit,
    cycle: Cycle,
    paired: Bit,
) -> Instances:
    """One frame for each `start`, in one cycle, or in eleven if it has a pulse.

    The inputs are read only at `start`. A pulse sets off one pass back through the complexes.
    `paired`: each of the latest complexes has had its pulse, and each pulse its complex.
    """
    PAIRED, OUTSTANDING, run = spec.PAIRED_CYCLES, spec.OUTSTANDING, counter(spec.PAIRED_CYCLES)
    LAST, SLACK, FOLLOW = COMPLEXES - 1, spec.DELAY_SLACK, spec.FOLLOW_SHIFT
    LOCKED, LOCK_MOST, MISS_WEIGHT = spec.LOCKED, spec.LOCK_MOST, spec.MISS_WEIGHT
    CANDIDATES, LAST_CANDIDATE = spec.CANDIDATES, spec.CANDIDATES - 1
    age, interval, its_shape = counter(LONGEST, reset=LONGEST), counter(LONGEST), unsigned(2)
    at, own, traced = counter(LAST), counter(LAST), counter(COMPLEXES, reset=COMPLEXES)
    ago, gap, waited = signed(SUM_BITS), signed(SUM_BITS), counter(LONGEST)
    delay, better, last_shape = counter(LONGEST), counter(LONGEST), unsigned(2)
    lock, candidate, seen = counter(LOCK_MOST), counter(LAST_CANDIDATE), counter(CANDIDATES)
    aim, scanning, conclude, near, was_near, hit = flags(6)

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        aim.next = start and pulse_found
        conclude.next = scanning and at == LAST
        done.next = conclude or (start and not pulse_found)
        if start:
            waited.next = pulse_late
            if qrs_found:
                age.next = qrs_late
            elif age != LONGEST:
                age.next = age + 1
        if aim:
            scanning.next = True
            at.next = 0
            ago.next = age - waited
        elif scanning and at == LAST:
            scanning.next = False
        elif scanning:
            step = intbv(0, min=ago.min, max=ago.max)
            step[:] = interval
            at.next = at + 1
            ago.next = ago + step

    @always_comb
    def compare() -> None:
        usual = intbv(0, min=gap.min, max=gap.max)
        apart = intbv(0, min=gap.min, max=gap.max)
        usual[:] = delay
        apart[:] = ago - usual
        gap.next = apart
        near.next = apart >= -SLACK and apart <= SLACK and at < traced and not hit

    @always_seq(clock.clk.posedge, clock.rst)
    def search() -> None:
        """`better` is the next delay: this one, refined by a hit, or else the candidate's."""
        moved = intbv(0, min=gap.min, max=gap.max)
        usual = intbv(0, min=gap.min, max=gap.max)
        if aim:
            hit.next = False
            seen.next = 0
            better.next = delay
        elif scanning:
            usual[:] = delay
            moved[:] = ago
            if near:
                hit.next = True
                own.next = at
                moved[:] = gap >> FOLLOW
                moved[:] = moved + usual
            if near or (ago >= 0 and seen == candidate and not hit):
                if moved < 0:
                    better.next = 0
                elif moved > LONGEST:
                    better.next = LONGEST
                else:
                    better.next = moved
            if ago >= 0 and seen != CANDIDATES:
                seen.next = seen + 1

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        total = intbv(0)[BITS + 1 :]
        if scanning:
            was_near.next = near
            last_shape.next = its_shape
            total[:] = cycle.length + interval
            if was_near:
                cycle.alike.next = its_shape == last_shape
            if near:
                cycle.extras.next = 0
                cycle.length.next = interval
                cycle.short.next = interval
                cycle.strange.next = its_shape == STRANGE
            elif hit and at < traced:
                if cycle.extras != 2:
                    cycle.extras.next = cycle.extras + 1
                if total[BITS]:
                    cycle.length.next = LONGEST
                else:
                    cycle.length.next = total
                if interval < cycle.short:
                    cycle.short.next = interval
                if its_shape == STRANGE:
                    cycle.strange.next = True

    @always_seq(clock.clk.posedge, clock.rst)
    def keep_lock() -> None:
        if start:
            cycle.missed.next = False
            cycle.whole.next = False
            if qrs_found and traced != COMPLEXES:
                traced.next = traced + 1
        elif conclude and hit:
            cycle.whole.next = traced != COMPLEXES and lock >= LOCKED - 1
            traced.next = own
            delay.next = better
            if lock != LOCK_MOST:
                lock.next = lock + 1
            if lock >= LOCK_MOST - 1:
                candidate.next = 0
        elif conclude:
            cycle.missed.next = True
            traced.next = COMPLEXES
            if lock > MISS_WEIGHT:
                lock.next = lock - MISS_WEIGHT
            else:
                lock.next = 0
                delay.next = better
                if candidate == LAST_CANDIDATE:
                    candidate.next = 0
                else:
                    candidate.next = candidate + 1

    @always_seq(clock.clk.posedge, clock.rst)
    def pair() -> None:
        if conclude:
            single = hit and traced != COMPLEXES and lock >= LOCKED - 1 and cycle.extras == 0
            if not single:
                run.next = 0
            elif run != PAIRED:
                run.next = run + 1
        elif start and (age >= LONGEST - 1 or (qrs_found and traced >= OUTSTANDING - 1)):
            run.next = 0

    @always_comb
    def show() -> None:
        paired.next = run == PAIRED

    history = _history(clock, start, qrs_found, qrs_late, shape, age, at, interval, its_shape)
    return history, advance, compare, search, measure, keep_lock, pair, show


@block
def _history(
    clock: Clock,
    start: Wire,
    found: Wire,
    late: Wire,
    shape: Wire,
    age: Wire,
    at: Wire,
    interval: Wire,
    its_shape: Wire,
) -> Instances:
    """The complex that is `at` places back from the newest, and the interval before it."""
    PLACE_BITS = (COMPLEXES - 1).bit_length()
    ring = [unsigned(BITS + 2) for _ in range(COMPLEXES)]
    head, place, known = wrapping(PLACE_BITS), wrapping(PLACE_BITS), counter(COMPLEXES)

    @always(clock.clk.posedge)
    def write() -> None:
        elapsed = intbv(0)[BITS:]
        if start and found:
            elapsed[:] = age
            if age != LONGEST:
                elapsed[:] = age + 1
            if elapsed > late:
                elapsed[:] = elapsed - late
            else:
                elapsed[:] = 0
            ring[int(head)].next = concat(shape, elapsed)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if start and found:
            head.next = head + 1
            if known != COMPLEXES:
                known.next = known + 1

    @always_comb
    def point() -> None:
        place.next = head - at - 1

    @always_comb
    def read() -> None:
        word = intbv(0)[BITS + 2 :]
        word[:] = ring[int(place)]
        interval.next = LONGEST
        its_shape.next = STRANGE
        if at < known:
            interval.next = word[BITS:]
            its_shape.next = word[BITS + 2 : BITS]

    return write, count, point, read
