"""Whether one alarm is present, and whether it stands."""

from myhdl import always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.alarm_codes import (
    ALARM_BITS,
    CLAIMS,
    FIRST_REFUTING,
    VERDICT_BITS,
    Alarm,
    Reason,
    verdict_code,
)
from ..signals import Clock, Instances, Wire, counter, flag, flags, unsigned
from .ports import Verdicts

ONSETS, RELEASES, WINDOWS = zip(*(alarm.row.timing for alarm in Alarm), strict=True)
LONGEST, MOST = max(ONSETS + RELEASES), spec.MOST_REFUTED


class Counts:
    """Of ticks in a row, and the last verdict."""

    def __init__(self) -> None:
        self.contrary = counter(LONGEST)  # its condition has differed from its being present
        self.refuted, self.alike, self.code = counter(MOST), counter(MOST), unsigned(VERDICT_BITS)


class Standing:
    """One alarm's bits of the masks of these names."""

    def __init__(self) -> None:
        self.present, self.kept, self.refuted, self.in_turn = flags(4)


@block
def validation(
    clock: Clock,
    start: Wire,
    alarm: Wire,
    conditions: Wire,
    code: Wire,
    published: Wire,
    present: Wire,
    kept: Wire,
    was: Counts,
    done: Wire,
    now: Counts,
    standing: Standing,
) -> Instances:
    """`now` and `standing` are ready a cycle after `done`.

    The lowest bits of `present` and `kept` are this alarm's, of the last tick.
    An alarm that is kept stays so until it ends. A rejected one is judged again each tick.
    """
    OF_RATE, holds = tuple(spec.OF_RATE >> alarm & 1 for alarm in Alarm), flag()
    FOREIGN = 1 + spec.FOREIGN_TICKS
    FOREIGN_WINDOWS = tuple(window + spec.FOREIGN_TICKS for window in WINDOWS)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        ticks = intbv(0)[len(was.contrary) + 1 :]
        needed = intbv(0)[len(was.contrary) + 1 :]
        done.next = start
        if start:
            holds.next = conditions[alarm]
            now.code.next = code
            if code < FIRST_REFUTING:
                now.refuted.next = 0
            else:
                now.refuted.next = MOST if was.refuted == MOST else was.refuted + 1
            if code != was.code:
                now.alike.next = 1
            else:
                now.alike.next = MOST if was.alike == MOST else was.alike + 1
            if present[0]:
                needed[:] = RELEASES[int(alarm)]
            else:
                needed[:] = ONSETS[int(alarm)]
            ticks[:] = was.contrary + 1
            now.contrary.next = 0
            standing.present.next = present[0]
            if ticks >= needed:
                standing.present.next = conditions[alarm]
            elif conditions[alarm] != present[0]:
                now.contrary.next = ticks

    @always_seq(clock.clk.posedge, clock.rst)
    def judge() -> None:
        own = intbv(1, min=0, max=MOST + 1)
        foreign = intbv(FOREIGN, min=0, max=MOST + 1)
        of_rate = intbv(0)[1:]
        if done:
            if not published:  # whose rules hold their windows within them
                own[:] = WINDOWS[int(alarm)]
                foreign[:] = FOREIGN_WINDOWS[int(alarm)]
            of_rate[:] = OF_RATE[int(alarm)]
            stands = now.refuted < own and (holds or of_rate == 0)
            standing.kept.next = standing.present and (kept[0] or stands)
            standing.refuted.next = now.refuted >= foreign
            standing.in_turn.next = now.alike < now.refuted and now.alike < foreign

    return count, judge


@block
def verdict_on(clock: Clock, load: Wire, alarm: Wire, verdicts: Verdicts, code: Wire) -> Instances:
    """`code` is the verdict that decides `alarm`, a cycle after `load`."""
    names, NOT_JUDGED = list(vars(verdicts)), verdict_code(Reason.NOT_JUDGED)
    claims = {int(key): names.index(name) for key, name in CLAIMS.items()}
    CLAIM = tuple(claims.get(number, len(names)) for number in range(1 << ALARM_BITS))

    @always_seq(clock.clk.posedge, clock.rst)
    def select() -> None:
        claim = intbv(0)[4:]
        if load:
            claim[:] = CLAIM[int(alarm)]
            if claim == 0:
                code.next = verdicts.asystole
            elif claim == 1:
                code.next = verdicts.vfib
            elif claim == 2:
                code.next = verdicts.vtach
            elif claim == 3:
                code.next = verdicts.brady
            elif claim == 4:
                code.next = verdicts.tachy
            elif claim == 5:
                code.next = verdicts.low
            elif claim == 6:
                code.next = verdicts.high
            elif claim == 7:
                code.next = verdicts.pvc
            elif claim == 8:
                code.next = verdicts.missed
            elif claim == 9:
                code.next = verdicts.irregular
            elif claim == 10:
                code.next = verdicts.pvc_rate
            else:
                code.next = NOT_JUDGED

    return (select,)
