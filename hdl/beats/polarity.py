"""Which way up a pulse wave is. A monitor's pleth rises at systole, and raw light falls."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec import beats
from ...golden.spec import pulses as spec
from ..arith.compare import at_least
from ..signals import Clock, Instances, Wire, counter, flag, unsigned, wrapping


@block
def polarity(clock: Clock, load: Wire, rise: Wire, inverted: Wire, turned: Wire) -> Instances:
    """`rise` is the smoothed slope before its division, and is read in the cycle of `load`.

    From the next cycle, `inverted` says that its steepest parts have been falls, and `turned` that
    this has just changed.
    """
    LOW, SIGN = beats.FILTER_SHIFT, len(rise) - 1
    BITS, LAST, RAMP = SIGN - LOW, spec.RECORD_FRAMES - 1, spec.RAMP_FRAMES
    FIRST, MOST, WEIGHT = spec.FIRST_MAJORITY, spec.MOST_MAJORITY, spec.INCUMBENT_WEIGHT
    NONE, LEAST, NEARLY = (1 << BITS) - 1, spec.VOTING_SLOPE, MOST - WEIGHT + 1
    # The record is stored as its complement, which a carry chain compares without inverters.
    steepness, record = unsigned(BITS), unsigned(BITS, reset=NONE)
    age, majority = wrapping(LAST.bit_length()), counter(MOST, reset=FIRST)
    steeper, settled = flag(), flag()

    @always_comb
    def rectify() -> None:
        if rise[SIGN]:
            steepness.next = rise[SIGN:LOW] ^ NONE
        else:
            steepness.next = rise[SIGN:LOW]

    @always_comb
    def compare() -> None:
        total = intbv(0)[BITS + 1 :]
        total[:] = steepness + record
        steeper.next = total[BITS]

    @always_seq(clock.clk.posedge, clock.rst)
    def keep_record() -> None:
        if load:
            if record == NONE:
                age.next = 0
                settled.next = False
            else:
                age.next = age + 1
                settled.next = settled or at_least(age, RAMP)
            if steeper:
                record.next = steepness ^ NONE
            elif age == LAST:
                record.next = concat(True, record[BITS:1])

    @always_seq(clock.clk.posedge, clock.rst)
    def vote() -> None:
        step = intbv(0, min=-1, max=WEIGHT + 1)
        if load:
            turned.next = False
        if load and steeper and settled and at_least(steepness, LEAST):
            agrees = rise[SIGN] == inverted
            if agrees:
                step[:] = WEIGHT
            else:
                step[:] = -1
            if not agrees and majority == 0:
                inverted.next = not inverted
                turned.next = True
                majority.next = FIRST
            elif not (agrees and at_least(majority, NEARLY)):
                majority.next = majority + step

    return rectify, compare, keep_record, vote


@block
def upstroke_watch(
    clock: Clock, load: Wire, rise: Wire, inverted: Wire, clear: Wire, rose: Wire
) -> Instances:
    """`rose`: since `clear` pulsed, a frame has been well into an upstroke, which hum never is."""
    SIGN, LAST = len(rise) - 1, spec.UPSTROKE_FRAMES - 1
    run = counter(LAST)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if clear:
            rose.next = False
        elif load and rise[SIGN] != inverted:
            run.next = 0
        elif load and run == LAST:
            rose.next = True
        elif load:
            run.next = run + 1

    return (count,)
