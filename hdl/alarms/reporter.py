"""The log of verdicts, and the answer to another monitor's alarm."""

from myhdl import always_seq, block, concat

from ...golden.spec.alarm_codes import (
    FIRST_REFUTING,
    VERDICT_BITS,
    WITNESS_BITS,
    Alarm,
    Priority,
    Reason,
    State,
    verdict_code,
)
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flag, unsigned
from .ports import AlarmMasks, Calls, Entry, Logged, Query, Ranks, Verdicts, alarm_mask
from .ranking import guarded_ranks
from .validation import verdict_on


@part()
@block
def reporter(
    clock: Clock,
    start: Bit,
    tick: Bit,
    masks: AlarmMasks,
    verdicts: Verdicts,
    calls: Calls,
    rank: Ranks,
    query: Query,
    done: Bit,
    log: Logged,
    answer: Entry,
) -> Instances:
    """One frame for each `start`, in two cycles.

    The frames after a tick look at one alarm each, so a change in alarm n is logged n + 1 frames
    after its tick; ticks must leave time for all. A `query` is answered in its own frame.
    """
    COUNT, (ENDED, KEPT, REJECTED) = len(Alarm), map(int, State)
    scan, present, kept, found = counter(COUNT, reset=COUNT), alarm_mask(), alarm_mask(), flag()
    logged_code, asked_code = unsigned(VERDICT_BITS), unsigned(VERDICT_BITS)
    audible, ranks, (_, LOW, MEDIUM, HIGH) = alarm_mask(), Ranks(), map(int, Priority)

    @always_seq(clock.clk.posedge, clock.rst)
    def look() -> None:
        found.next = start
        done.next = found
        if start:
            log.found.next = False
            log.alarm.next = scan
            if tick:
                scan.next = 0
            elif scan != COUNT:
                scan.next = scan + 1
                is_present = bool(masks.present[scan])
                is_kept = bool(masks.kept[scan])
                is_audible = bool(calls.audible[scan])
                judged_anew = present[0] != is_present or kept[0] != is_kept
                log.found.next = judged_anew or audible[0] != is_audible
                log.audible.next = is_audible
                log.resumed.next = calls.resumed[scan]
                if ranks.high[scan]:
                    log.priority.next = HIGH
                else:
                    log.priority.next = MEDIUM if ranks.medium[scan] else LOW
                audible.next = concat(is_audible, audible[COUNT:1])
                present.next = concat(is_present, present[COUNT:1])
                kept.next = concat(is_kept, kept[COUNT:1])
                if is_kept:
                    log.state.next = KEPT
                else:
                    log.state.next = REJECTED if is_present else ENDED

    @always_seq(clock.clk.posedge, clock.rst)
    def reply() -> None:
        if start:
            answer.found.next = query.valid
            answer.alarm.next = query.alarm
            if query.alarm < COUNT and masks.refuted[query.alarm]:
                answer.state.next = REJECTED
            else:
                answer.state.next = KEPT

    return (
        guarded_ranks(rank, ranks),
        look,
        reply,
        verdict_on(clock, start, scan, verdicts, logged_code),
        verdict_on(clock, start, query.alarm, verdicts, asked_code),
        _explain(clock, found, logged_code, calls.in_turn, log),
        _explain(clock, found, asked_code, calls.in_turn, answer),
    )


@block
def _explain(clock: Clock, step: Wire, code: Wire, in_turn: Wire, entry: Entry) -> Instances:
    REJECTED, NOT_THROUGHOUT = int(State.REJECTED), verdict_code(Reason.NOT_THROUGHOUT)
    IN_TURN, COUNT = verdict_code(Reason.IN_TURN), len(Alarm)

    @always_seq(clock.clk.posedge, clock.rst)
    def explain() -> None:
        if step:
            if entry.state != REJECTED and code >= FIRST_REFUTING:
                entry.ruling.next = NOT_THROUGHOUT
            elif entry.alarm < COUNT and in_turn[entry.alarm]:
                entry.ruling.next = IN_TURN | code[WITNESS_BITS:]
            else:
                entry.ruling.next = code

    return (explain,)
