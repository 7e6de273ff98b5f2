"""What is in each ECG lead, by the network of golden/spec/network.py."""

from typing import Annotated

from myhdl import always_comb, always_seq, block, concat, intbv, modbv

from ...golden.spec import network as spec
from ...golden.spec.beats import ECG
from ...golden.spec.network import ACTIVATION, Codes, Output
from ...golden.spec.pacing import RISE_BITS
from ..arith.pick import pick
from ..io.wiring import any_of
from ..join import join
from ..part import part
from ..ports import Health, PacerMarker, Sample, Waves
from ..signals import Bit, Clock, Instances, Wire, counter, fixed, flag, flags, signed, unsigned
from .intake import intake
from .network_engine import network_engine
from .network_sequencer import Age
from .pacer_filter import pacer_filter

LEADS = 2
# The rise and the wave are given so many fraction bits that each has its knee at this bit.
KNEE_BIT = spec.WAVE_KNEE.bit_length() - 1 + spec.LEAK_SHIFT
RISE_FRAC, WAVE_FRAC = KNEE_BIT - (spec.RISE_KNEE.bit_length() - 1), spec.LEAK_SHIFT
LEVEL_BITS = ECG.slope_bits + RISE_BITS + spec.LEAK_SHIFT + WAVE_FRAC


class Logits:
    def __init__(self) -> None:
        self.beat, self.ventricular, self.vt, self.vf, self.unreadable = (
            fixed(ACTIVATION) for _ in Output
        )


class Findings:
    """`ventricular` means something only while `found` is high."""

    def __init__(self) -> None:
        self.found, self.ventricular, self.vt, self.vf, self.unreadable = flags(5)
        self.health, self.logit = Health(), Logits()


@part(multipliers=4)
@block
def network(
    clock: Clock,
    start: Bit,
    ecg: Annotated[list[Sample], LEADS],
    pacer: PacerMarker,
    done: Bit,
    lead: Annotated[list[Findings], LEADS],
    miscalculated: Bit,
    *,
    multipliers: int,
    codes: Codes | None = None,
) -> Instances:
    """One frame of each lead, in µV, for each `start`. The inputs are read in that cycle only.

    The outputs tell of the ECG 128 frames ago, and `found` of a beat 132 frames ago. The logits
    have 9 fraction bits. After a wrong weight or a wrong sum, `miscalculated` stays high until the
    rows have been flushed, and each lead is then unreadable and shows nothing else.
    A frame takes up to 7,500 cycles with four multipliers. `codes` replaces our own weights.
    """
    levels = [signed(LEVEL_BITS) for _ in range(spec.INPUT.width * len(ecg))]
    inputs, age = [fixed(ACTIVATION) for _ in range(spec.INPUT.width)], Age()
    source, filtered, (ready, run, ran, worked, wrong) = (
        counter(len(ecg) - 1),
        flags(len(ecg)),
        flags(5),
    )
    logits = [list(vars(each.logit).values()) for each in lead]
    # fmt: off
    return (
        [_front_end(clock, start, sample, pacer.pulse, filtered[n], *levels[2 * n : 2 * n + 2],
                    lead[n].health) for n, sample in enumerate(ecg)],
        join(clock, filtered, ready) if len(ecg) > 1 else any_of(filtered, ready),
        _turns(clock, ready, levels, source, inputs, run, ran, worked, age),
        network_engine(clock, run, source, age, inputs, ran, logits, wrong,
                       codes=codes or spec.load_codes(), multipliers=multipliers),
        _count(clock, worked, wrong, done, age, miscalculated),
        [_pick_beats(clock, worked, age, miscalculated, each) for each in lead],
    )
    # fmt: on


@block
def _front_end(
    clock: Clock,
    start: Wire,
    sample: Sample,
    marked: Wire,
    done: Wire,
    rise: Wire,
    wave: Wire,
    health: Health,
) -> Instances:
    """The rise without pacer pulses, and its leaky sum."""
    slope, unpaced = signed(ECG.slope_bits), signed(ECG.slope_bits + RISE_BITS)
    at_rail, filtered, corrupt = flags(3)
    SPAN, LEAK = 1 << LEVEL_BITS - 1, spec.LEAK_SHIFT

    @always_seq(clock.clk.posedge, clock.rst)
    def integrate() -> None:
        step = intbv(0, min=-SPAN, max=SPAN)
        leak = intbv(0, min=-SPAN, max=SPAN)
        done.next = filtered
        if filtered:
            step[:] = unpaced
            rise.next = step << RISE_FRAC
            step[:] = step << WAVE_FRAC
            leak[:] = wave >> LEAK
            wave.next = wave - leak + step

    return (
        intake(
            clock, start, sample, flag(), slope, health, [corrupt], at_rail, sensor=ECG, held=False
        ),
        pacer_filter(clock, start, slope, at_rail, marked, filtered, unpaced, Waves(), corrupt),
        integrate,
    )


@block
def _turns(
    clock: Clock,
    start: Wire,
    levels: list[Wire],
    source: Wire,
    inputs: list[Wire],
    run: Wire,
    ran: Wire,
    done: Wire,
    age: Age,
) -> Instances:
    """In a frame with an input row, each source's levels are compressed, and then it runs."""
    LAST, OFF_BEAT, (rise, wave) = len(levels) - 1, spec.INPUT.every - 1, inputs
    turn, level, (load, loaded, compressed) = counter(LAST), unsigned(LEVEL_BITS), flags(3)

    @always_comb
    def show() -> None:
        source.next = turn >> 1

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        due = (age.frame & OFF_BEAT) == 0
        more = (compressed and not turn[0]) or (ran and turn != LAST)
        load.next = (start and due) or more
        loaded.next = load
        run.next = compressed and turn[0]
        done.next = (start and not due) or (ran and turn == LAST)
        if start:
            turn.next = 0
        elif more:
            turn.next = turn + 1
        if compressed and not turn[0]:
            rise.next = wave

    return (
        show,
        advance,
        pick(clock, load, turn, levels, level),
        _compress(clock, loaded, level, compressed, wave),
    )


@block
def _compress(clock: Clock, start: Wire, level: Wire, done: Wire, y: Wire) -> Instances:
    """log2(1 + |level| / knee), straight between powers of two, and with the sign of `level`."""
    TOP, KNEE, OCTAVES = LEVEL_BITS - 1, 1 << KNEE_BIT, LEVEL_BITS - 1 - KNEE_BIT
    FRAC = ACTIVATION.code(spec.INPUT_PER_OCTAVE).bit_length() - 1
    LOWEST, SPAN = TOP - FRAC - 1, y.max
    size, octave, busy = unsigned(LEVEL_BITS), counter(OCTAVES), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def normalise() -> None:
        away = modbv(0)[LEVEL_BITS:]
        rounded = intbv(0, min=-SPAN, max=SPAN)
        done.next = False
        if start:
            away[:] = ~level if level[TOP] else level
            size.next = away + KNEE
            octave.next = OCTAVES
            busy.next = True
        elif busy and (size[TOP] or octave == 0):
            rounded[:] = concat(octave, size[TOP:LOWEST]) + 1
            rounded[:] = rounded >> 1
            done.next = True
            busy.next = False
            if level[TOP]:
                y.next = -rounded
            else:
                y.next = rounded
        elif busy:
            size.next = size << 1
            octave.next = octave - 1

    return (normalise,)


@block
def _count(
    clock: Clock, worked: Wire, wrong: Wire, done: Wire, age: Age, miscalculated: Wire
) -> Instances:
    """The frames since reset, and those that are left until an error has been flushed."""
    LAST, MEMORY = age.frame.max - 1, spec.MEMORY_FRAMES
    left = counter(MEMORY)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        done.next = worked
        if worked:
            age.frame.next = 0 if age.frame == LAST else age.frame + 1
            age.wrapped.next = age.wrapped or age.frame == LAST
        if wrong:
            left.next = MEMORY
        elif worked and left != 0:
            left.next = left - 1

    @always_comb
    def show() -> None:
        miscalculated.next = left != 0

    return count, show


@block
def _pick_beats(clock: Clock, start: Wire, age: Age, barred: Wire, lead: Findings) -> Instances:
    """A beat is the first step at or over the threshold from which the logit does not rise."""
    OFF_BEAT, REFRACTORY, THRESHOLD = (
        spec.STEP_FRAMES - 1,
        spec.REFRACTORY_STEPS - 1,
        spec.THRESHOLD,
    )
    logit, last, was_ventricular = lead.logit, fixed(ACTIVATION, reset=-1), flag()
    left = counter(REFRACTORY)

    @always_seq(clock.clk.posedge, clock.rst)
    def choose() -> None:
        stepped = (age.frame & OFF_BEAT) == 0
        found = stepped and last >= THRESHOLD and logit.beat <= last and left == 0
        if start:
            lead.found.next = found and not barred
            lead.ventricular.next = was_ventricular
            lead.vt.next = logit.vt >= THRESHOLD and not barred
            lead.vf.next = logit.vf >= THRESHOLD and not barred
            lead.unreadable.next = logit.unreadable >= THRESHOLD or barred
        if start and stepped:
            last.next = logit.beat
            was_ventricular.next = logit.ventricular >= THRESHOLD
            if found:
                left.next = REFRACTORY
            elif left != 0:
                left.next = left - 1

    return (choose,)
