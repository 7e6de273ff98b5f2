"""What is in each ECG lead, by the network of golden/spec/network.py."""

from typing import Annotated, NamedTuple

from myhdl import always_comb, always_seq, block, concat, intbv, modbv

from ...golden.spec import network as spec
from ...golden.spec.beats import ECG
from ...golden.spec.network import ACTIVATION, WIDEST, Codes, Output
from ...golden.spec.pacing import RISE_BITS
from ..arith.pick import pick
from ..io.wiring import any_of
from ..join import join
from ..part import part
from ..ports import Health, PacerMarker, Sample, Waves
from ..signals import (
    Bit,
    Clock,
    Instances,
    Wire,
    counter,
    fixed,
    flag,
    flags,
    like,
    signed,
    unsigned,
)
from .ecg_front_end import ecg_front_end
from .network_engine import network_engine
from .network_rows import network_rows
from .network_sequencer import Age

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
    """Of one lead. `rise` and `waves` are its `pacer_filter`'s, and `health` is its sensor's."""

    def __init__(self) -> None:
        self.found, self.logit, self.health = flag(), Logits(), Health()
        self.rise, self.waves = signed(ECG.slope_bits + RISE_BITS), Waves()


class Engine(NamedTuple):
    """How the network is built."""

    multipliers: int = 2
    codes: Codes | None = None  # in place of our own weights

    @property
    def wide(self) -> bool:
        """It is for a simulator, and so are the processors beside it."""
        return self.multipliers == WIDEST


@part(engine=Engine())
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
    engine: Engine,
) -> Instances:
    """One frame of each lead, in µV, for each `start`. The inputs are read in that cycle only.

    The logits tell of the ECG 128 frames ago, and `found` of a beat 123 frames ago. The logits
    have 9 fraction bits. After a wrong weight or a wrong sum, `miscalculated` stays high until the
    rows have been flushed: no beat is then found, and the logits mean nothing. A frame takes up to
    11,000 cycles for each lead, over the number of multipliers.
    """
    levels = [signed(LEVEL_BITS) for _ in range(spec.INPUT.width * len(ecg))]
    inputs, age = [fixed(ACTIVATION) for _ in range(spec.INPUT.width)], Age()
    source, filtered = counter(len(ecg) - 1), flags(len(ecg))
    ready, run, ran, worked, wrong = flags(5)
    logits, codes = (
        [list(vars(each.logit).values()) for each in lead],
        engine.codes or spec.load_codes(),
    )
    layers = clock, run, source, age, inputs, ran, logits, wrong
    # fmt: off
    return (
        [_front_end(clock, start, sample, pacer.pulse, filtered[n], *levels[2 * n : 2 * n + 2],
                    lead[n]) for n, sample in enumerate(ecg)],
        join(clock, filtered, ready) if len(ecg) > 1 else any_of(filtered, ready),
        _turns(clock, ready, levels, source, inputs, run, ran, worked, age),
        network_rows(*layers, codes=codes) if engine.multipliers == WIDEST else
        network_engine(*layers, codes=codes, multipliers=engine.multipliers),
        _count(clock, worked, wrong, done, age, miscalculated),
        [_pick_beats(clock, worked, age, miscalculated, x.logit.beat, x.found) for x in lead],
    )
    # fmt: on


@block
def trusted_health(health: Health, miscalculated: Wire, trusted: Health) -> Instances:
    """A lead whose detector has miscalculated is missing, as one whose filters have is."""

    @always_comb
    def connect() -> None:
        trusted.missing.next = health.missing or miscalculated
        trusted.corrupt.next = health.corrupt or miscalculated
        trusted.railed.next = health.railed
        trusted.flat.next = health.flat

    return (connect,)


@block
def _front_end(
    clock: Clock,
    start: Wire,
    sample: Sample,
    marked: Wire,
    done: Wire,
    rise: Wire,
    wave: Wire,
    lead: Findings,
) -> Instances:
    """The rise without pacer pulses, and its leaky sum."""
    unpaced, filtered = like(lead.rise), flag()
    SPAN, LEAK, HALF = 1 << LEVEL_BITS - 1, spec.LEAK_SHIFT, 1 << spec.LEAK_SHIFT - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def integrate() -> None:
        step = intbv(0, min=-SPAN, max=SPAN)
        leak = intbv(0, min=-SPAN, max=SPAN)
        done.next = filtered
        if filtered:
            lead.rise.next = unpaced
            step[:] = unpaced
            step[:] = step << WAVE_FRAC
            leak[:] = wave + HALF  # cut short, it would leave the wave half a µV too high
            leak[:] = leak >> LEAK
            wave.next = wave - leak + step

    @always_comb
    def scale() -> None:
        step = intbv(0, min=-SPAN, max=SPAN)
        step[:] = lead.rise
        rise.next = step << RISE_FRAC

    seen = lead.waves, lead.health
    return ecg_front_end(clock, start, sample, marked, filtered, unpaced, *seen), integrate, scale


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
def _pick_beats(
    clock: Clock, start: Wire, age: Age, barred: Wire, logit: Wire, found: Wire
) -> Instances:
    """A beat is reported as its logit, on a straight line from step to step, rises to zero."""
    OFF_BEAT, REFRACTORY, SPAN = spec.STEP_FRAMES - 1, spec.REFRACTORY_STEPS - 1, 4 * logit.max
    assert (spec.STEP_FRAMES, spec.THRESHOLD) == (4, 0)
    last, line = signed(len(logit), reset=-1), signed(len(logit) + 2, reset=-4)  # four times it
    due, left = flag(), counter(REFRACTORY)

    @always_seq(clock.clk.posedge, clock.rst)
    def choose() -> None:
        rise = intbv(0, min=-SPAN, max=SPAN)
        reached = intbv(0, min=-SPAN, max=SPAN)
        if start:
            rise[:] = logit - last
            reached[:] = line + rise
            line.next = reached
            stepped = (age.frame & OFF_BEAT) == 0
            risen = stepped and logit >= 0 and last < 0 and left == 0
            found.next = (risen or due) and reached >= 0 and not barred
            due.next = (risen or due) and reached < 0
            if (age.frame & OFF_BEAT) == OFF_BEAT:
                last.next = logit
                line.next = logit << 2
            if risen:
                left.next = REFRACTORY
            elif stepped and left != 0:
                left.next = left - 1

    return (choose,)
