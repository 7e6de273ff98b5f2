"""Which alarms are present, and which of them stand."""

from myhdl import always, always_seq, block, concat, intbv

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
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, unsigned
from .ports import AlarmMask, AlarmMasks, Verdicts


@part()
@block
def validator(
    clock: Clock,
    start: Bit,
    conditions: AlarmMask,
    verdicts: Verdicts,
    published: Bit,
    done: Bit,
    masks: AlarmMasks,
) -> Instances:
    """One tick for each `start`. Takes each alarm in turn, in three cycles.

    An alarm that is kept stays so until it ends. A rejected one is judged again each tick.
    `masks` means nothing from `start` to `done`.
    """
    ONSETS, RELEASES, WINDOWS = zip(*(spec.TIMINGS[alarm] for alarm in Alarm), strict=True)
    OF_RATE = tuple(spec.OF_RATE >> alarm & 1 for alarm in Alarm)
    FOREIGN_WINDOWS = tuple(window + spec.FOREIGN_TICKS for window in WINDOWS)
    COUNT, LAST, MOST = len(Alarm), len(Alarm) - 1, spec.MOST_REFUTED
    LONGEST = max(ONSETS + RELEASES)
    contraries, refuteds = [counter(LONGEST) for _ in Alarm], [counter(MOST) for _ in Alarm]
    was_contrary, was_refuted = counter(LONGEST), counter(MOST)
    contrary, refuted = counter(LONGEST), counter(MOST)  # ticks in a row, for the alarm in hand
    alarm, code, first = counter(LAST), unsigned(VERDICT_BITS), flag(reset=True)
    read, count, decide, holds, present = flags(5)

    @always(clock.clk.posedge)
    def remember() -> None:
        if decide:
            contraries[alarm].next = contrary
            refuteds[alarm].next = refuted
        elif read:
            was_contrary.next = contraries[alarm]
            was_refuted.next = refuteds[alarm]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        read.next = start or (decide and alarm != LAST)
        count.next = read
        decide.next = count
        done.next = decide and alarm == LAST
        if decide and alarm == LAST:
            alarm.next = 0
            first.next = False
        elif decide:
            alarm.next = alarm + 1

    @always_seq(clock.clk.posedge, clock.rst)
    def time_it() -> None:
        ticks = intbv(1, min=0, max=LONGEST + 1)
        needed = intbv(0, min=0, max=LONGEST + 1)
        if count:
            if code < FIRST_REFUTING:
                refuted.next = 0
            elif first:
                refuted.next = 1
            else:
                refuted.next = MOST if was_refuted == MOST else was_refuted + 1
            if not first:
                ticks[:] = was_contrary + 1
            if masks.present[0]:
                needed[:] = RELEASES[int(alarm)]
            else:
                needed[:] = ONSETS[int(alarm)]
            contrary.next = 0
            present.next = masks.present[0]
            if ticks >= needed:
                present.next = holds
            elif holds != masks.present[0]:
                contrary.next = ticks

    # The masks turn by a bit for each alarm, so the one in hand is always the lowest.
    @always_seq(clock.clk.posedge, clock.rst)
    def judge() -> None:
        own = intbv(1, min=0, max=MOST + 1)
        foreign = intbv(1, min=0, max=MOST + 1)
        of_rate = intbv(0)[1:]
        if read:
            holds.next = conditions[alarm]
        if decide:
            if not published:  # whose rules hold their windows within them
                own[:] = WINDOWS[int(alarm)]
                foreign[:] = FOREIGN_WINDOWS[int(alarm)]
            of_rate[:] = OF_RATE[int(alarm)]
            stands = refuted < own and (holds or of_rate == 0)
            kept = present and (masks.kept[0] or stands)
            masks.present.next = concat(present, masks.present[COUNT:1])
            masks.kept.next = concat(kept, masks.kept[COUNT:1])
            masks.refuted.next = concat(refuted >= foreign, masks.refuted[COUNT:1])

    return verdict_on(clock, read, alarm, verdicts, code), remember, advance, time_it, judge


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
            else:
                code.next = NOT_JUDGED

    return (select,)
