"""Each alarm from its condition and its verdict to its sound."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec import life_cycle as spec
from ...golden.spec.alarm_codes import TECHNICAL, VERDICT_BITS, Alarm
from ...golden.spec.life_cycle import Cue, Phase, Wait
from ...golden.spec.machines import RENEWED
from ...golden.spec.timing import TICK_HZ
from ..arith.age import age
from ..arith.turns import turns
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, redundant, unsigned
from .ports import AlarmMask, AlarmMasks, Calls, Ranks, Verdicts, alarm_mask
from .ranking import guarded_ranks
from .transition import transition
from .validation import Counts, Standing, validation, verdict_on

COUNT = len(Alarm)
LAST, EVERY = COUNT - 1, (1 << COUNT) - 1
FIRSTS, AGAINS, GAPS = zip(*(alarm.row.waits for alarm in Alarm), strict=True)
LONGEST = max(*FIRSTS, *AGAINS, *GAPS, 255 * TICK_HZ)


class Life:
    """Of one alarm."""

    def __init__(self) -> None:
        self.counts, self.phase, self.left = Counts(), counter(max(Phase)), counter(LONGEST)


class Sounding:
    """The settings that bear on it."""

    def __init__(self) -> None:
        self.rank, self.latching, self.pause_s = Ranks(), flag(), unsigned(8)
        self.published = flag()


@part()
@redundant
@block
def life_cycle(
    clock: Clock,
    start: Bit,
    conditions: AlarmMask,
    verdicts: Verdicts,
    renewed: Bit,
    answered: Bit,
    given: Sounding,
    done: Bit,
    masks: AlarmMasks,
    calls: Calls,
) -> Instances:
    """One tick for each `start`. Takes each alarm in turn, in five cycles, with its state in RAM.

    `answered`: acknowledge has been pressed since the last tick. The outputs mean nothing from
    `start` to `done`: the masks turn by a bit for each alarm, so the one in hand is the lowest.
    """
    alarm, code, was, now, standing = (
        counter(LAST),
        unsigned(VERDICT_BITS),
        Life(),
        Life(),
        Standing(),
    )
    cues, covered, ranks, lull = unsigned(len(Cue)), alarm_mask(), Ranks(), counter(spec.LULL_TICKS)
    fetch, count, judged, move, store, turned, sounded = flags(7)

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        fetch.next = start or (store and alarm != LAST)
        count.next = fetch
        move.next = judged
        store.next = move
        turned.next = store and alarm == LAST
        done.next = turned
        if store:
            alarm.next = 0 if alarm == LAST else alarm + 1

    # fmt: off
    return (
        advance,
        guarded_ranks(given.rank, ranks),
        turns(clock, alarm, fetch, store, was, now, last=LAST),
        verdict_on(clock, fetch, alarm, verdicts, code),
        validation(clock, count, alarm, conditions, code, given.published, masks.present,
                   masks.kept, was.counts, judged, now.counts, standing),
        _cues(alarm, standing.kept, masks.kept, ranks, given.latching, covered,
              answered, renewed, lull, was.left, cues),
        _move(clock, move, alarm, cues, given.pause_s, was, now),
        _call(clock, start, store, turned, alarm, standing, cues, was, now, ranks, covered,
              sounded, masks, calls),
        age(clock, turned, sounded, lull),
    )
    # fmt: on


@block
def _cues(
    alarm: Wire,
    kept: Wire,
    all_kept: Wire,
    ranks: Ranks,
    latching: Wire,
    covered: Wire,
    answered: Wire,
    renewed: Wire,
    lull: Wire,
    left: Wire,
    cues: Wire,
) -> Instances:
    """A mask of `Cue` for the alarm in hand. Combinational."""
    traits = spec.PROMPT, spec.REMINDED, RENEWED, spec.RIDDEN, TECHNICAL
    TRAITS = tuple(sum((x >> n & 1) << at for at, x in enumerate(traits)) for n in range(COUNT))
    ECG_LOST, LULL = int(Alarm.ECG_LOST), spec.LULL_TICKS
    NO_RATE = (Alarm.NO_RATE - Alarm.ECG_LOST) % COUNT  # its place, while the other is in hand

    @always_comb
    def gather() -> None:
        own = intbv(0)[5:]
        own[:] = TRAITS[int(alarm)]
        high = bool(ranks.high[alarm])
        cues.next = concat(
            own[4],
            own[3],
            left <= 1,
            renewed and own[2],
            answered or (ranks.medium[alarm] and own[1] and lull == LULL),
            bool(answered),
            bool(covered[alarm]),
            own[0],
            # With no rate, the voter is not riding through the loss of the ECG.
            high or (alarm == ECG_LOST and all_kept[NO_RATE]),
            bool(latching),
            high,
            bool(kept),
        )

    return (gather,)


@block
def _move(
    clock: Clock, move: Wire, alarm: Wire, cues: Wire, pause_s: Wire, was: Life, now: Life
) -> Instances:
    AS_IT_IS, FIRST, AGAIN, GAP, REMINDER, _ = map(int, Wait)
    phase, timer = counter(max(Phase)), counter(max(Wait))

    @always_seq(clock.clk.posedge, clock.rst)
    def step() -> None:
        ticks = intbv(0)[len(now.left) :]
        if move:
            if timer == FIRST:
                ticks[:] = FIRSTS[int(alarm)]
            elif timer == AGAIN:
                ticks[:] = AGAINS[int(alarm)]
            elif timer == GAP:
                ticks[:] = GAPS[int(alarm)]
            elif timer == REMINDER:
                ticks[:] = pause_s * TICK_HZ
            elif timer == AS_IT_IS and was.left != 0:
                ticks[:] = was.left - 1
            now.phase.next = phase
            now.left.next = ticks

    return transition(was.phase, cues, phase, timer), step


@block
def _call(
    clock: Clock,
    start: Wire,
    store: Wire,
    turned: Wire,
    alarm: Wire,
    standing: Standing,
    cues: Wire,
    was: Life,
    now: Life,
    ranks: Ranks,
    covered: Wire,
    sounded: Wire,
    masks: AlarmMasks,
    calls: Calls,
) -> Instances:
    """Each alarm goes in at the top of the masks. Once all have, the greater cover the lesser."""
    QUIET, _, SOUNDING, ACKNOWLEDGED, LATCHED, *_ = map(int, Phase)
    HIGH, RENEWAL, RIDDEN, FAULT = (
        cue.bit_length() - 1 for cue in (Cue.HIGH, Cue.RENEWED, Cue.RIDDEN, Cue.TECHNICAL)
    )
    GREATER, ONSET_ONLY = spec.GREATER, tuple(spec.ONSET_ONLY >> n & 1 for n in range(COUNT))
    speaking = alarm_mask()

    @always_seq(clock.clk.posedge, clock.rst)
    def gather() -> None:
        onset_only = intbv(0)[1:]
        greater = intbv(0)[COUNT:]
        lesser = intbv(0)[COUNT:]
        if start:
            sounded.next = False
            calls.alerted.next = False
        if store:
            onset_only[:] = ONSET_ONLY[int(alarm)]
            loud = not ranks.silent[alarm]
            sounding = now.phase == SOUNDING
            heard = now.phase == ACKNOWLEDGED
            over = onset_only == 1 and now.left == 0 and not cues[HIGH]
            raised = sounding or heard or (standing.kept and not cues[RIDDEN])
            resumed = standing.kept and was.phase != QUIET and was.phase != LATCHED
            # A technical alarm that was answered never sounds again, so it speaks for no other.
            speaks = loud and (sounding or (heard and not cues[FAULT]))
            speaks = speaks and (cues[HIGH] or ranks.medium[alarm])
            if sounding and was.phase != SOUNDING and ranks.medium[alarm] and loud and not over:
                sounded.next = True
            if standing.kept and cues[HIGH] and loud and (cues[RENEWAL] or not masks.kept[0]):
                calls.alerted.next = True
            masks.present.next = concat(standing.present, masks.present[COUNT:1])
            masks.kept.next = concat(standing.kept, masks.kept[COUNT:1])
            masks.refuted.next = concat(standing.refuted, masks.refuted[COUNT:1])
            calls.in_turn.next = concat(standing.in_turn, calls.in_turn[COUNT:1])
            calls.raised.next = concat(raised, calls.raised[COUNT:1])
            calls.latched.next = concat(now.phase == LATCHED, calls.latched[COUNT:1])
            calls.audible.next = concat(sounding and loud and not over, calls.audible[COUNT:1])
            calls.resumed.next = concat(resumed, calls.resumed[COUNT:1])
            speaking.next = concat(speaks, speaking[COUNT:1])
        elif turned:
            for number in range(COUNT):
                greater[:] = GREATER[number]
                lesser[number] = (speaking & greater) != 0 and not ranks.high[number]
            covered.next = lesser
            calls.audible.next = calls.audible & (lesser ^ EVERY)

    return (gather,)
