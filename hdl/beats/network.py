"""What is in each ECG lead, by the network of golden/spec/network.py."""

from collections.abc import Sequence
from itertools import chain
from typing import Annotated, NamedTuple

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import network as spec
from ...golden.spec.formats import WordLengths
from ...golden.spec.network import ACTIVATION, WIDEST, Codes, Output
from ..arith.choose import choose
from ..arith.instructions import Size
from ..io.wiring import any_of, link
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
    signed,
)
from .ecg_front_end import ecg_front_end
from .network_engine import network_engine
from .network_inputs import LEAD_BITS, Follower, NetworkInputs
from .network_rows import network_rows
from .network_sequencer import Age
from .pacer_filter import RISE

LEADS = 2


class Logits:
    def __init__(self) -> None:
        self.beat, self.ventricular, self.vt, self.vf, self.unreadable = (
            fixed(ACTIVATION) for _ in Output
        )


class Findings:
    """Of one lead. `rise` and `waves` are its `pacer_filter`'s, and `health` is its sensor's."""

    def __init__(self) -> None:
        self.found, self.logit, self.health = flag(), Logits(), Health()
        self.rise, self.waves = fixed(RISE), Waves()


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
    words: WordLengths,
    followers: Sequence[Follower | None] = (None,) * LEADS,
) -> Instances:
    """One frame of each lead, in µV, for each `start`. The inputs are read in that cycle only.

    The logits tell of the ECG 128 frames ago, and `found` of a beat 123 frames ago. The logits
    have 9 fraction bits. After a wrong weight or a wrong sum, `miscalculated` stays high until the
    rows have been flushed: no beat is then found, and the logits mean nothing. A frame takes up to
    11,000 cycles for each lead, over the number of multipliers, after the leads'
    programs.
    """
    own = [NetworkInputs(x.rise, x.waves, more) for x, more in zip(lead, followers, strict=False)]
    inputs, age = [fixed(ACTIVATION) for _ in range(spec.INPUT.width)], Age()
    source, filtered = flag(), flags(len(ecg))
    size = Size(LEAD_BITS, overlapped=len(ecg) > 1)
    ready, run, ran, worked, wrong = flags(5)
    ports = [inputs, *(list(vars(each.logit).values()) for each in lead)]
    dropped = ACTIVATION.frac - words.activation_frac
    given, *logits = [[fixed(words.activation) if dropped else x for x in row] for row in ports]
    outputs = zip(chain(*logits), chain(*ports[1:]), strict=True)
    codes = spec.shortened(engine.codes or spec.load_codes(), words)
    layers = clock, run, source, age, given, ran, logits, wrong
    # fmt: off
    return (
        [ecg_front_end(clock, start, ecg[n], pacer.pulse, filtered[n], lead[n].health, own=x.front,
                       program=x.step, size=size, wide=engine.wide) for n, x in enumerate(own)],
        join(clock, filtered, ready) if len(ecg) > 1 else any_of(filtered, ready),
        [choose(source, *codes, to) if len(ecg) > 1 else link(*codes, to)
         for to, *codes in zip(inputs, *(x.codes for x in own), strict=True)],
        _turns(clock, ready, source, run, ran, worked, age, sources=len(ecg)),
        [link(*pair, -dropped) for pair in zip(inputs, given, strict=True) if dropped],
        [link(*pair, dropped) for pair in outputs if dropped],
        network_rows(*layers, codes=codes, words=words) if engine.multipliers == WIDEST else
        network_engine(*layers, codes=codes, multipliers=engine.multipliers, words=words),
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
def _turns(
    clock: Clock,
    start: Wire,
    source: Wire,
    run: Wire,
    ran: Wire,
    done: Wire,
    age: Age,
    *,
    sources: int,
) -> Instances:
    """In a frame with an input row, each source runs."""
    TWO, OFF_BEAT = sources > 1, spec.INPUT.every - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        due = (age.frame & OFF_BEAT) == 0
        more = ran and TWO and not source
        run.next = (start and due) or more
        done.next = (start and not due) or (ran and not more)
        source.next = TWO and (more or (source and not start))

    return (advance,)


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
