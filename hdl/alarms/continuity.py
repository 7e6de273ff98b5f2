"""Each source's beats against the size, shape and rhythm that they had before."""

from typing import Annotated

from myhdl import always_seq, block, concat, intbv

from ...golden.spec import alarms
from ...golden.spec import witnesses as spec
from ...golden.spec.codes import Source
from ...golden.spec.witnesses import Habit
from ..arith.compare import at_least
from ..arith.pick import pick
from ..arith.rough_log import rough_log
from ..arith.turns import turns
from ..part import part
from ..ports import Traits
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, signed, unsigned
from .ports import BeatHistory, Signs, SourceMask, Witness

TRAIT_BITS = Habit(size=10, width=7, unlikeness=8, interval=8)
SAID = ("present", "beats", "steady", "credible", "above_brady", "slow", "interval")
KINDS = ("credible", "unchanged", "changed", "above_brady", "slow", "returned", "loud", "broken")


class Memory:
    """Of one source: its habits, and the ticks since a beat of each kind."""

    def __init__(self) -> None:
        self.size, self.width, self.unlikeness, self.interval = (
            unsigned(bits + spec.HABIT_FRAC) for bits in TRAIT_BITS
        )
        self.learned, self.strays = counter(spec.SETTLING_BEATS), counter(spec.HANDLED)
        self.broken = counter(spec.UNBROKEN_TICKS, reset=spec.UNBROKEN_TICKS)
        self.misses = counter(spec.MISSES)
        self.unchanged = counter(spec.FAMILIAR_TICKS, reset=spec.FAMILIAR_TICKS)
        self.credible, self.changed, self.above_brady, self.slow, self.returned = (
            counter(alarms.OLDEST_TICKS, reset=alarms.OLDEST_TICKS) for _ in range(5)
        )
        self.loud = counter(spec.STALE_TICKS, reset=spec.STALE_TICKS)


class Beat:
    """The latest of the source in hand."""

    def __init__(self) -> None:
        self.size, self.width = unsigned(TRAIT_BITS.size), unsigned(len(Traits().width))
        self.unlikeness = unsigned(len(Traits().unlikeness))
        self.traits = [unsigned(bits) for bits in TRAIT_BITS]  # each of these in a Habit's order
        self.off = [signed(bits + 1) for bits in TRAIT_BITS]  # zero until it is known
        self.tolerated = flags(len(TRAIT_BITS))
        self.kinds = dict(zip(KINDS, flags(len(KINDS)), strict=True))
        self.lead, self.barred, self.noisy, self.known, self.settled, self.learns = flags(6)


@part()
@block
def continuity(
    clock: Clock,
    start: Bit,
    ecg1: Witness,
    ecg2: Witness,
    ppg1: Witness,
    ppg2: Witness,
    abp: Witness,
    barred: SourceMask,
    noisy: SourceMask,
    frozen: Bit,
    asystole_s: Annotated[Wire, 3],
    done: Bit,
    signs: Signs,
) -> Instances:
    """One tick for each `start`. Takes the five sources in turn, in six cycles each.

    `barred` sources are no witnesses, and the silence of a `noisy` one means nothing. While
    `frozen`, or a lead lulls, no habit changes. `signs` mean nothing from `start` to `done`.
    """
    LAST, LAST_LEAD, LEARNED = int(max(Source)), int(Source.ECG2), spec.LEARNING_BEATS
    SETTLED = spec.SETTLING_BEATS
    LEAST, SIGN = spec.LEAST_UNLIKENESS, len(Traits().width) - 1
    source, said, beat, was, now = counter(LAST), BeatHistory(), Beat(), Memory(), Memory()
    size, width, unlikeness, interval = beat.traits
    fetch, measure, compare, sort, update, store = flags(6)

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        fetch.next = start or (store and source != LAST)
        measure.next = fetch
        compare.next = measure
        sort.next = compare
        update.next = sort
        store.next = update
        done.next = store and source == LAST
        if store:
            source.next = 0 if source == LAST else source + 1

    @always_seq(clock.clk.posedge, clock.rst)
    def describe() -> None:
        code = intbv(LEAST)[len(beat.unlikeness) :]
        if measure:
            if at_least(beat.unlikeness, LEAST):
                code[:] = beat.unlikeness
            size.next = beat.size
            width.next = 0 if beat.width[SIGN] else beat.width[SIGN:]
            unlikeness.next = rough_log(code)
            interval.next = rough_log(said.interval)
            beat.lead.next = source <= LAST_LEAD
            beat.barred.next = barred[source]
            beat.noisy.next = noisy[source]
            beat.known.next = at_least(was.learned, LEARNED)
            beat.settled.next = was.learned == SETTLED

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if update:
            now.learned.next = was.learned + 1 if beat.learns and not beat.settled else was.learned

    everyone = (ecg1, ecg2, ppg1, ppg2, abp)
    inputs = [([getattr(x.history, n) for x in everyone], getattr(said, n)) for n in SAID]
    inputs += [([getattr(x.traits, n) for x in everyone], getattr(beat, n)) for n in vars(Traits())]
    # fmt: off
    return (
        advance,
        describe,
        count,
        [pick(clock, fetch, source, *pair) for pair in inputs],
        turns(clock, source, fetch, store, was, now, last=LAST),
        [_habit(clock, compare, update, beat, beat.traits[n], getattr(was, name),
                beat.off[n], beat.tolerated[n], getattr(now, name), trait=n)
         for n, name in enumerate(Habit._fields)],
        _sort(clock, start, sort, store, said, beat, frozen, was, now),
        [_age(clock, update, beat.kinds[name], getattr(was, name), getattr(now, name))
         for name in KINDS],
        _conclude(clock, store, said, now, asystole_s, signs),
    )
    # fmt: on


@block
def _habit(
    clock: Clock,
    compare: Wire,
    update: Wire,
    beat: Beat,
    value: Wire,
    was: Wire,
    off: Wire,
    tolerated: Wire,
    now: Wire,
    *,
    trait: int,
) -> Instances:
    """One trait against its running median."""
    UNDER, OVER, STEP = (x[trait] for x in (spec.MOST_UNDER, spec.MOST_OVER, spec.HABIT_STEPS))
    FRAC, HASTE, SPAN = spec.HABIT_FRAC, spec.HABIT_FRAC - spec.SETTLING_SHIFT, 1 << 14
    known, settled, learns = beat.known, beat.settled, beat.learns

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        excess = intbv(0, min=-SPAN, max=SPAN)
        usual = intbv(0, min=-SPAN, max=SPAN)
        if compare:
            if known:
                excess[:] = value
                usual[:] = was >> FRAC
                excess[:] = excess - usual
            off.next = excess
            tolerated.next = known and at_least(excess, -UNDER) and not at_least(excess, OVER + 1)
        if update:
            if learns and not known:
                now.next = value << FRAC
            elif learns and not settled:
                excess[:] = off << HASTE
                usual[:] = was
                now.next = usual + excess
            elif learns and off < 0:
                now.next = was - STEP
            elif learns and off != 0:
                now.next = was + STEP
            else:
                now.next = was

    return (follow,)


@block
def _sort(
    clock: Clock,
    start: Wire,
    sort: Wire,
    store: Wire,
    said: BeatHistory,
    beat: Beat,
    frozen: Wire,
    was: Memory,
    now: Memory,
) -> Instances:
    """Which kinds of beat the source has had in this tick."""
    SMALL, FADED, JOLT, ODD = spec.SMALL, spec.FADED, spec.JOLT, spec.ODD_UNLIKENESS
    WIDEST, IN_STEP, HANDLED, MISSES = spec.WIDEST_QRS, spec.IN_STEP, spec.HANDLED, spec.MISSES
    EARLY, STRAY, LULL = spec.STRAY_EARLY, spec.STRAY_UNLIKENESS, spec.LULL_TICKS
    RECENT, BITS = alarms.WITNESS_TICKS, TRAIT_BITS.interval
    credible, unchanged, changed, above_brady, slow, returned, loud, broken = beat.kinds.values()
    (_, width, _, interval), (size, _, _, lateness), lull = beat.traits, beat.off, flag()
    same_size, same_width, same_shape, same_interval = beat.tolerated
    # Logarithms of the interval in a sensor that beats, or zero. A lead gets the last tick's pulse.
    qrs, pulse, next_pulse = (unsigned(BITS) for _ in range(3))

    @always_seq(clock.clk.posedge, clock.rst)
    def sort_out() -> None:
        lag = intbv(0)[BITS + 1 :]
        other = intbv(0)[BITS:]
        if sort:
            beaten = said.beats != 0
            little = not at_least(size, -SMALL)
            odd = at_least(beat.unlikeness, ODD)
            faint = not at_least(size, -FADED)
            lag[:] = interval + IN_STEP
            other[:] = pulse if beat.lead else qrs
            in_step = lag >= other
            lag[:] = other + IN_STEP
            in_step = in_step and lag >= interval
            own = same_width and same_shape and same_interval
            own = in_step or (own and (qrs != 0 or not (frozen or lull)))
            if beat.lead:
                faint = little and odd
                own = (in_step or not little) and not at_least(width, WIDEST + 1)
            # A beat of the usual size and shape needs no others before it to be believed.
            usual = beaten and same_size and same_width and same_shape
            usual = usual and (same_interval or beat.lead) and not odd
            believed = (said.credible or usual) and not (beat.barred or faint)
            same = believed and same_size and same_width and same_shape and same_interval
            audible = believed or (beaten and not little)
            credible.next = believed
            unchanged.next = same
            changed.next = beaten and not same
            above_brady.next = said.above_brady and (same or (believed and beat.lead))
            slow.next = said.slow and not beat.barred
            returned.next = same or (believed and own)
            loud.next = audible
            broken.next = beaten and not (same_width and same_shape and same_interval)
            stray = not at_least(lateness, -EARLY) or at_least(beat.unlikeness, STRAY)
            beat.learns.next = believed and not (frozen or lull)
            now.misses.next = was.misses
            if same:
                now.misses.next = 0
            elif beaten and was.misses != MISSES:
                now.misses.next = was.misses + 1
            now.strays.next = was.strays
            if (beaten and at_least(size, JOLT + 1)) or beat.noisy or not said.present:
                now.strays.next = HANDLED
            elif believed:
                now.strays.next = 0
            elif audible and stray and was.strays != HANDLED:
                now.strays.next = was.strays + 1
            elif audible and not stray and was.strays != 0:
                now.strays.next = was.strays - 1
        if start:
            qrs.next = 0
            pulse.next = next_pulse
            next_pulse.next = 0
            lull.next = False
        elif store and beat.lead:
            lull.next = lull or (said.present and now.loud >= RECENT and now.loud < LULL)
            if now.returned < RECENT:
                qrs.next = interval
        elif store and now.credible < RECENT:
            next_pulse.next = interval

    return (sort_out,)


@block
def _age(clock: Clock, update: Wire, happened: Wire, was: Wire, now: Wire) -> Instances:
    OLDEST = was.max - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if update and happened:
            now.next = 0
        elif update:
            now.next = OLDEST if was == OLDEST else was + 1

    return (count,)


@block
def _conclude(
    clock: Clock,
    store: Wire,
    said: BeatHistory,
    now: Memory,
    asystole_s: Wire,
    signs: Signs,
) -> Instances:
    """Each source's signs go in at the top of the masks."""
    BEATING = tuple(map(alarms.beating_ticks, range(asystole_s.max)))
    RECENT, LONG, STEADY = alarms.WITNESS_TICKS, alarms.LONG_WITNESS_TICKS, alarms.STEADY_TICKS
    SILENT, STALE, PAUSE = spec.SILENT_TICKS, spec.STALE_TICKS, spec.PAUSE_TICKS
    MISSES, FAMILIAR, LULL = spec.MISSES, spec.FAMILIAR_TICKS, spec.LULL_TICKS
    UNBROKEN = spec.UNBROKEN_TICKS
    LEARNED, STRAYS, BITS = spec.LEARNING_BEATS, spec.MOST_STRAYS, len(Source)

    @always_seq(clock.clk.posedge, clock.rst)
    def conclude() -> None:
        limit = intbv(0)[3:]
        longest = intbv(0)[4:]
        if store:
            limit[:] = BEATING[int(asystole_s)]
            longest[:] = limit + PAUSE
            clean = now.learned >= LEARNED and now.strays <= STRAYS
            lately = clean and now.loud != STALE
            steady = said.steady and now.changed >= STEADY
            quiet = said.present and now.loud >= RECENT
            unchanged = now.unchanged < limit and now.misses != MISSES
            unbroken = unchanged and now.broken == UNBROKEN
            familiar = now.credible < limit and now.unchanged != FAMILIAR
            silent = lately and now.loud >= SILENT
            stopped = lately and now.loud >= longest
            signs.beating.next = concat(now.credible < limit, signs.beating[BITS:1])
            signs.alive.next = concat(now.credible < LONG, signs.alive[BITS:1])
            signs.unchanged.next = concat(unchanged, signs.unchanged[BITS:1])
            signs.unbroken.next = concat(unbroken, signs.unbroken[BITS:1])
            signs.familiar.next = concat(familiar, signs.familiar[BITS:1])
            signs.lull.next = concat(quiet and now.loud < LULL, signs.lull[BITS:1])
            signs.steady.next = concat(steady, signs.steady[BITS:1])
            signs.above_brady.next = concat(now.above_brady < LONG, signs.above_brady[BITS:1])
            signs.slow.next = concat(now.slow < LONG, signs.slow[BITS:1])
            signs.quiet.next = concat(quiet, signs.quiet[BITS:1])
            signs.silent.next = concat(silent, signs.silent[BITS:1])
            signs.stopped.next = concat(stopped, signs.stopped[BITS:1])
            signs.returned.next = concat(now.returned < RECENT, signs.returned[BITS:1])

    return (conclude,)
