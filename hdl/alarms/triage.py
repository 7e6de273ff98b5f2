"""Which of the kept alarms are shown, which sound, and which are an earlier one come back."""

from myhdl import always, always_comb, always_seq, block, concat, intbv

from ...golden.spec import triage as spec
from ...golden.spec.alarm_codes import TECHNICAL, Alarm
from ..arith.age import age
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags
from .ports import AlarmMask, Calls, Ranks, alarm_mask
from .ranking import guarded_ranks

COUNT = len(Alarm)
EVERY = (1 << COUNT) - 1


class Episodes:
    """Masks of alarms. They turn by a bit for each alarm, so the one in hand is the lowest."""

    def __init__(self) -> None:
        self.kept, self.due = alarm_mask(), alarm_mask()
        self.open = alarm_mask()  # kept, or within the gap after that
        self.told = alarm_mask()  # open, and has had its sound, which nobody has answered


@part()
@block
def triage(
    clock: Clock, start: Bit, kept: AlarmMask, answered: Bit, rank: Ranks, done: Bit, calls: Calls
) -> Instances:
    """One tick for each `start`, in a cycle for each alarm and two more.

    `answered`: the acknowledge button has been down since the last tick. The inputs hold until
    `done`, and `calls` means nothing from `start` to then.
    """
    GREATER, ONSET_ONLY = spec.GREATER, 1 << spec.ONSET_ONLY
    PATIENT, AT_ONCE = EVERY ^ TECHNICAL, EVERY ^ spec.RIDDEN
    ranks, episodes, covered, timed = Ranks(), Episodes(), alarm_mask(), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def sift() -> None:
        speaking = intbv(0)[COUNT:]
        greater = intbv(0)[COUNT:]
        lesser = intbv(0)[COUNT:]
        done.next = timed
        if timed:
            speaking[:] = episodes.due | (kept & ONSET_ONLY)
            speaking[:] = speaking & (ranks.high | ranks.medium) & (ranks.silent ^ EVERY)
            # A technical alarm that was answered never sounds again, so it speaks for no other.
            speaking[:] = speaking & (episodes.told | PATIENT)
            for number in range(COUNT):
                greater[:] = GREATER[number]
                lesser[number] = (speaking & greater) != 0 and not ranks.high[number]
            covered.next = lesser
            calls.audible.next = episodes.due & ((ranks.silent | lesser) ^ EVERY)
            calls.raised.next = kept & (episodes.due | AT_ONCE)

    return (
        guarded_ranks(rank, ranks),
        _follow(clock, start, kept, covered, answered, ranks, timed, episodes, calls.resumed),
        sift,
    )


@block
def _follow(
    clock: Clock,
    start: Wire,
    kept: Wire,
    covered: Wire,
    answered: Wire,
    ranks: Ranks,
    done: Wire,
    episodes: Episodes,
    resumed: Wire,
) -> Instances:
    """An alarm has one timer: of its wait while it is kept, and of its gap after that."""
    FIRSTS, AGAINS, GAPS = zip(*spec.WAITS, strict=True)
    LAST, LONGEST, LULL = COUNT - 1, max(FIRSTS + AGAINS + GAPS), spec.LULL_TICKS
    NO_RATE, ECG_LOST, ONSET_ONLY = int(Alarm.NO_RATE), int(Alarm.ECG_LOST), int(spec.ONSET_ONLY)
    REMINDED = tuple(int(not TECHNICAL >> n & 1 and n != ONSET_ONLY) for n in range(COUNT))
    timers, was_left, left = [counter(LONGEST) for _ in Alarm], counter(LONGEST), counter(LONGEST)
    alarm, lull = counter(LAST), counter(LULL)
    running, sounded, is_kept, high, medium, told = flags(6)

    @always(clock.clk.posedge)
    def remember() -> None:
        if running:
            timers[alarm].next = left

    @always_comb
    def fetch() -> None:
        reminded = intbv(0)[1:]
        reminded[:] = REMINDED[int(alarm)]
        was_left.next = timers[alarm]
        is_kept.next = kept[alarm]
        high.next = ranks.high[alarm]
        medium.next = ranks.medium[alarm]
        serious = bool(ranks.high[alarm] or ranks.medium[alarm])
        lapsed = lull == LULL and reminded == 1 and bool(ranks.medium[alarm])
        told.next = episodes.told[0] and not (lapsed or (answered and serious))

    @always_comb
    def time_it() -> None:
        ticks = intbv(0, min=0, max=LONGEST + 1)
        was_kept = bool(episodes.kept[0])
        # With no rate, the voter is not riding through the loss of the ECG.
        if high or (is_kept and alarm == ECG_LOST and kept[NO_RATE]):
            ticks[:] = 0
        elif is_kept and (covered[alarm] or (told and not was_kept)):
            ticks[:] = AGAINS[int(alarm)]
        elif is_kept and not was_kept:
            ticks[:] = FIRSTS[int(alarm)]
        elif was_kept and not is_kept:
            ticks[:] = GAPS[int(alarm)]
        elif episodes.open[0] and was_left != 0:
            ticks[:] = was_left - 1
        left.next = ticks

    @always_seq(clock.clk.posedge, clock.rst)
    def turn() -> None:
        running.next = start or (running and alarm != LAST)
        done.next = running and alarm == LAST
        if start:
            sounded.next = False
        if running:
            alarm.next = 0 if alarm == LAST else alarm + 1
            is_open = is_kept or left != 0
            due = is_kept and (high or (left == 0) != (alarm == ONSET_ONLY))
            begun = due and not episodes.due[0]
            unanswered = is_open and (told or (begun and not (answered and (high or medium))))
            again = is_kept and bool(episodes.open[0])
            if begun and medium and not ranks.silent[alarm]:
                sounded.next = True
            episodes.kept.next = concat(is_kept, episodes.kept[COUNT:1])
            episodes.due.next = concat(due, episodes.due[COUNT:1])
            episodes.open.next = concat(is_open, episodes.open[COUNT:1])
            episodes.told.next = concat(unanswered, episodes.told[COUNT:1])
            resumed.next = concat(again, resumed[COUNT:1])

    return remember, fetch, time_it, turn, age(clock, done, sounded, lull)


@block
def checked_triage(
    clock: Clock,
    start: Wire,
    kept: Wire,
    answered: Wire,
    rank: Ranks,
    done: Wire,
    calls: Calls,
    differs: Wire,
) -> Instances:
    """Twice, one after the other. `differs` holds from `done` to the next `start`."""
    check, sorted_once = Calls(), flag()

    @always_comb
    def compare() -> None:
        differs.next = calls.raised != check.raised or calls.audible != check.audible

    return (
        triage(clock, start, kept, answered, rank, sorted_once, calls),
        triage(clock, sorted_once, kept, answered, rank, done, check),
        compare,
    )
