"""Each beat of a source, graded against the size, shape and rhythm that its beats had before."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import sources as spec
from ...golden.spec.sources import Grade, Habit
from ..arith.rough_log import rough_log
from ..ports import Tally, Traits
from ..signals import Clock, Instances, Wire, counter, flags, like, signed, unsigned

TRAIT_BITS = Habit(size=10, width=7, unlikeness=8, interval=8)


class Habits:
    """Of one source."""

    def __init__(self) -> None:
        self.size, self.width, self.unlikeness, self.interval = (
            unsigned(bits + spec.HABIT_FRAC) for bits in TRAIT_BITS
        )
        self.learned, self.sounds = counter(spec.SETTLING_BEATS), counter(spec.MOST_SOUNDS)
        self.uneven, self.refused = counter(spec.MOST_UNEVEN), counter(spec.FORGETTING_BEATS)


class Known:
    """What else is known of a source's beats in one tick."""

    def __init__(self) -> None:
        self.lead, self.barred, self.paired, self.conducted = flags(4)


class _Steps:
    """Pulses in the cycles after `start`; and how far the habit is learned, and what it is."""

    def __init__(self) -> None:
        self.compare, self.sort, self.update = flags(3)
        self.known, self.settled, self.irregular, self.learns = flags(4)


@block
def grader(
    clock: Clock,
    start: Wire,
    tally: Tally,
    beat: Traits,
    known: Known,
    frozen: Wire,
    was: Habits,
    done: Wire,
    now: Habits,
    grade: Wire,
    jolt: Wire,
) -> Instances:
    """Four cycles. `now` is what `was` becomes; while `frozen`, nothing is learned."""
    LEAST, SIGN = spec.LEAST_UNLIKENESS, len(beat.width) - 1
    LEARNED, SETTLED, IRREGULAR = spec.LEARNING_BEATS, spec.SETTLING_BEATS, spec.IRREGULAR
    size, width, unlikeness, interval = values = [unsigned(bits) for bits in TRAIT_BITS]
    offs, within, steps = [signed(bits + 1) for bits in TRAIT_BITS], flags(len(values)), _Steps()
    floored, log_unlikeness, log_interval = map(like, (beat.unlikeness, unlikeness, interval))

    @always_comb
    def floor() -> None:
        floored.next = LEAST if beat.unlikeness < LEAST else beat.unlikeness

    @always_seq(clock.clk.posedge, clock.rst)
    def describe() -> None:
        steps.compare.next = start
        steps.sort.next = steps.compare
        steps.update.next = steps.sort
        done.next = steps.update
        if start:
            size.next = beat.size
            width.next = 0 if beat.width[SIGN] else beat.width[SIGN:]
            unlikeness.next = log_unlikeness
            interval.next = log_interval
            steps.known.next = was.learned >= LEARNED
            steps.settled.next = was.learned == SETTLED
            steps.irregular.next = was.uneven >= IRREGULAR and not tally.regular

    medians = [
        _median(clock, steps, values[n], vars(was)[x], offs[n], within[n], vars(now)[x], trait=n)
        for n, x in enumerate(Habit._fields)
    ]
    return (
        (floor, rough_log(floored, log_unlikeness), rough_log(tally.interval, log_interval)),
        describe,
        medians,
        _sort(clock, steps, tally, beat, known, frozen, offs[0], within, was, now, grade, jolt),
        _count(clock, steps, tally, frozen, grade, was, now),
    )


@block
def _median(
    clock: Clock,
    steps: _Steps,
    value: Wire,
    was: Wire,
    off: Wire,
    within: Wire,
    now: Wire,
    *,
    trait: int,
) -> Instances:
    """One trait against its running median. `off` is zero until that is known."""
    MOST, WIDEST, STEP = (x[trait] for x in (spec.MOST_OFF, spec.IRREGULAR_OFF, spec.HABIT_STEPS))
    FRAC, HASTE, SPAN = spec.HABIT_FRAC, spec.HABIT_FRAC - spec.SETTLING_SHIFT, 1 << 14
    ANY_LESS = Habit._fields[trait] == "unlikeness"

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        excess = intbv(0, min=-SPAN, max=SPAN)
        usual = intbv(0, min=-SPAN, max=SPAN)
        if steps.compare:
            if steps.known:
                excess[:] = value
                usual[:] = was >> FRAC
                excess[:] = excess - usual
            off.next = excess
            near = (ANY_LESS or excess >= -MOST) and excess <= MOST
            wide = (ANY_LESS or excess >= -WIDEST) and excess <= WIDEST
            within.next = steps.known and (near or (wide and steps.irregular))
        if steps.update:
            if steps.learns and not steps.known:
                now.next = value << FRAC
            elif steps.learns and not steps.settled:
                excess[:] = off << HASTE
                usual[:] = was
                now.next = usual + excess
            elif steps.learns and off < 0:
                now.next = was - STEP
            elif steps.learns and off != 0:
                now.next = was + STEP
            else:
                now.next = was

    return (follow,)


@block
def _sort(
    clock: Clock,
    steps: _Steps,
    tally: Tally,
    beat: Traits,
    known: Known,
    frozen: Wire,
    size: Wire,
    within: list[Wire],
    was: Habits,
    now: Habits,
    grade: Wire,
    jolt: Wire,
) -> Instances:
    """`size` is the beat's over the usual one."""
    NONE, STRAY, CREDIBLE, OWN, USUAL = map(int, Grade)
    SMALL, FADED, JOLT, ODD = spec.SMALL, spec.FADED, spec.JOLT, spec.ODD_UNLIKENESS
    SHORTEST, LONGEST, WIDEST = spec.SOUND_SHORTEST, spec.SOUND_LONGEST, spec.WIDEST_QRS
    TRUSTED, MOST = spec.TRUSTED_SOUNDS, spec.MOST_SOUNDS
    same_size, same_width, as_like, timely = within

    @always_seq(clock.clk.posedge, clock.rst)
    def sort() -> None:
        if steps.sort:
            beaten = tally.beats != 0
            shape = same_width and as_like
            little = size < -SMALL
            tall = size > JOLT
            odd = beat.unlikeness >= ODD
            familiar = same_size and shape and not odd
            fit = tally.unfit < tally.beats
            spurious = little and odd and not known.paired  # a P wave is small, and gives no pulse
            narrow = known.conducted or beat.width <= WIDEST
            own = (known.paired or not little) and narrow
            if not known.lead:  # compressions can differ from it in size alone, but follow an alarm
                fit = fit and tally.interval >= SHORTEST
                fit = fit and tally.interval <= LONGEST
                familiar = familiar and timely
                spurious = size < -FADED or (tall and not (timely or known.paired))
                own = known.paired or (shape and timely and not frozen)
            sound = known.paired or fit
            believed = (sound and was.sounds >= TRUSTED) or familiar
            believed = beaten and believed and not (known.barred or spurious)

            jolt.next = beaten and tall
            steps.learns.next = believed and (own or not known.lead) and not frozen
            if not believed:
                grade.next = STRAY if beaten and not little else NONE
            elif same_size and shape and timely:
                grade.next = USUAL
            else:
                grade.next = OWN if own else CREDIBLE
            if beaten and sound and was.sounds != MOST:
                now.sounds.next = was.sounds + 1
            elif beaten and not sound and was.sounds != 0:
                now.sounds.next = was.sounds - 1
            else:
                now.sounds.next = was.sounds

    return (sort,)


@block
def _count(
    clock: Clock, steps: _Steps, tally: Tally, frozen: Wire, grade: Wire, was: Habits, now: Habits
) -> Instances:
    STRAY, LAST = int(Grade.STRAY), spec.FORGETTING_BEATS - 1
    WEIGHT, MOST = spec.UNEVEN_WEIGHT, spec.MOST_UNEVEN

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if steps.update:
            now.learned.next = was.learned
            now.refused.next = was.refused
            now.uneven.next = was.uneven
            if tally.beats != 0 and not frozen:
                now.refused.next = 0
                if grade == STRAY and was.refused == LAST:
                    now.learned.next = 0
                elif grade == STRAY:
                    now.refused.next = was.refused + 1
            if steps.learns and not steps.settled:
                now.learned.next = was.learned + 1
            if steps.learns and tally.off_time != 0:
                now.uneven.next = MOST if was.uneven > MOST - WEIGHT else was.uneven + WEIGHT
            elif steps.learns and was.uneven != 0:
                now.uneven.next = was.uneven - 1

    return (count,)
