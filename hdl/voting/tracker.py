"""How each of the five sources is."""

from typing import Annotated

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec import sources as spec
from ...golden.spec.alarms import FRESH_MARGIN_TICKS, NOISY_LEVEL, asystole_ticks
from ...golden.spec.codes import Source
from ...golden.spec.network import ACTIVATION
from ...golden.spec.sources import LEADS, LINE, SourceState
from ..alarms.ports import Lead, Line
from ..arith.pick import pick
from ..arith.turns import turns
from ..io.wiring import pack
from ..part import part
from ..ports import Seconds, Tally, Traits
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, inline
from .habit import Habits, Known, grader
from .ports import Heard, Signs, SourceMask, States, Tracked, source_mask
from .source_state import History, follow_source

READ = ("present", "beats", "unfit", "off_time", "lapsed", "regular", "interval")  # of each tally


class _Memory:
    def __init__(self) -> None:
        self.habits, self.history = Habits(), History()


@part()
@block
def tracker(
    clock: Clock,
    start: Bit,
    leads: Annotated[list[Lead], 2],
    pulses: Annotated[list[Tally], 3],
    traits: Annotated[list[Traits], len(Source)],
    line: Line,
    paired: SourceMask,
    alarmed: Bit,
    asystole_s: Seconds,
    done: Bit,
    state: States,
    signs: Signs,
    unproven: Bit,
) -> Instances:
    """One tick for each `start`. Takes the five sources in turn, in seven cycles each.

    While `alarmed`, no habit changes. `unproven`: nothing that beats is yet known to be a heart.
    The outputs mean nothing from `start` to `done`.
    """
    LAST, LAST_LEAD, IRREGULAR = int(max(Source)), int(Source.ECG2), spec.IRREGULAR
    tallies, source, was, now = (
        [x.tally for x in leads] + pulses,
        counter(LAST),
        _Memory(),
        _Memory(),
    )
    tally, beat, known, heard, tracked = Tally(), Traits(), Known(), Heard(), Tracked()
    noisy, barred, conducted = (source_mask() for _ in range(3))
    fetch, fetched, graded, store, jolt, in_noise, doubtful = flags(7)
    heard.present = tally.present

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        fetch.next = start or (store and source != LAST)
        fetched.next = fetch
        store.next = graded
        done.next = store and source == LAST
        if store:
            source.next = 0 if source == LAST else source + 1
        if fetch:
            known.lead.next = source <= LAST_LEAD
            known.barred.next = barred[source]
            known.paired.next = paired[source] and not noisy[source]
            known.conducted.next = conducted[source]
            in_noise.next = noisy[source]

    @always_comb
    def hear() -> None:
        heard.disturbed.next = jolt or in_noise
        heard.late.next = tally.lapsed and now.habits.uneven < IRREGULAR
        unproven.next = doubtful and (signs.beating & LINE) == 0

    inputs = [([vars(x)[name] for x in tallies], vars(tally)[name]) for name in READ]
    inputs += [([vars(x)[name] for x in traits], own) for name, own in vars(beat).items()]
    # fmt: off
    return (
        advance,
        hear,
        _doubts(clock, start, *leads, line, signs.own, noisy, barred, conducted, doubtful),
        [pick(clock, fetch, source, *pair) for pair in inputs],
        turns(clock, source, fetch, store, was, now, last=LAST),
        grader(clock, fetched, tally, beat, known, alarmed, was.habits, graded, now.habits,
               heard.grade, jolt),
        follow_source(clock, graded, heard, was.history, now.history, tracked),
        _conclude(clock, store, tracked, asystole_s, state, signs),
        masks_of(state, signs),
        [pack([vars(x)[name] for x in tallies], vars(signs)[name])
         for name in ("regular", "slow", "fast")],
    )
    # fmt: on


@block
def _doubts(
    clock: Clock,
    start: Wire,
    lead1: Lead,
    lead2: Lead,
    line: Line,
    own: Wire,
    noisy: Wire,
    barred: Wire,
    conducted: Wire,
    doubtful: Wire,
) -> Instances:
    """At `start`, `own` is still the last tick's."""
    NOISY, CONDUCTED, proven = NOISY_LEVEL, ACTIVATION.code(spec.CONDUCTED_LOGIT), flag()

    # Beside a readable lead that has never had the patient's beats, a pulse may be compressions.
    @always_seq(clock.clk.posedge, clock.rst)
    def prove() -> None:
        if start:
            seen = proven or (own & LEADS) != 0
            proven.next = seen
            doubtful.next = not seen and (lead1.level < NOISY or lead2.level < NOISY)

    # The waves of fibrillation can pass for beats, and so can a pump's in a lifeless line.
    @always_comb
    def connect() -> None:
        pumped = (doubtful and not line.filled) or not line.pressed
        barred.next = concat(pumped, doubtful, doubtful, lead2.vf >= 0, lead1.vf >= 0)
        noisy.next = concat(lead2.level >= NOISY, lead1.level >= NOISY)
        conducted.next = concat(lead2.vt < CONDUCTED, lead1.vt < CONDUCTED)

    return prove, connect


@block
def _conclude(
    clock: Clock, store: Wire, tracked: Tracked, asystole_s: Wire, state: States, signs: Signs
) -> Instances:
    """Each source goes in at the top, and so ends in its own place."""
    LIMITS, MARGIN = tuple(map(asystole_ticks, range(asystole_s.max))), FRESH_MARGIN_TICKS
    STILL, BITS = int(SourceState.STILL), len(Source)

    @always_seq(clock.clk.posedge, clock.rst)
    def conclude() -> None:
        limit = intbv(MARGIN)[4:]
        if store:
            state.ecg1.next = state.ecg2
            state.ecg2.next = state.ppg1
            state.ppg1.next = state.ppg2
            state.ppg2.next = state.abp
            state.abp.next = tracked.state
            limit[:] = LIMITS[int(asystole_s)]
            stopped = tracked.state == STILL and tracked.silence >= limit
            limit[:] = limit - MARGIN
            signs.fresh.next = concat(tracked.silence < limit, signs.fresh[BITS:1])
            signs.stopped.next = concat(stopped, signs.stopped[BITS:1])

    return (conclude,)


@inline
@block
def masks_of(state: States, signs: Signs) -> Instances:
    """Those members of `signs` that follow from the states alone. Combinational."""
    return [_among(state, vars(signs)[name], states=among) for name, among in spec.SIGNS.items()]


@inline
@block
def _among(state: States, mask: Wire, *, states: tuple[int, ...] | range) -> Instances:
    AMONG, CODES = sum(1 << code for code in states), len(SourceState)

    @always_comb
    def look_up() -> None:
        among = intbv(AMONG)[CODES:]
        mask.next = concat(
            among[int(state.abp)],
            among[int(state.ppg2)],
            among[int(state.ppg1)],
            among[int(state.ecg2)],
            among[int(state.ecg1)],
        )

    return (look_up,)
