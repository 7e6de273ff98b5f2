"""The kind of each of the first lead's beats, from families of shapes in both leads."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec.codes import BeatKind
from ...golden.spec.families import SORT_FRAMES
from ..arith.calculator import Console, calculator
from ..arith.rough_log import rough_log
from ..ports import Complex
from ..signals import Clock, Instances, Wire, counter, flags, unsigned, wrapping
from . import sorter_program as code
from .shared_engine import EngineClient, EngineRequest
from .sorter_program import (
    NAME,
    NOTED,
    ORDER_COMPARE,
    ORDER_LEARN,
    ORDER_REPLACE,
    SET_BANK,
    SET_LATE,
)
from .template_engine import COMPARE, LEARN, PUSH, REPLACE

LOG_BITS = 11  # enough for an interval, and for an unlikeness with its floor added


@block
def beat_sorter(
    clock: Clock,
    take: Wire,
    start: Wire,
    qrs: Complex,
    other_found: Wire,
    paced: Wire,
    first: EngineClient,
    second: EngineClient,
    done: Wire,
    named: Complex,
    corrupt: Wire,
) -> Instances:
    """`named` is `qrs` again, SORT_FRAMES later and with better kinds. It follows `take`.

    The work is done on the engines of the two leads' classifiers, from `start`, when they have
    finished with the frame. It takes one cycle, or up to a COMPARE and 1,000 more. A frame with a
    beat in either lead has no COMPARE. Of three beats, the last must be 2 × SORT_FRAMES + 2 after
    the first, as a detector's always is.
    """
    UNKNOWN, BITS = int(BeatKind.UNKNOWN), len(qrs.late)
    console, page = Console(code.BITS), unsigned(code.PAGE_BITS)
    left, waited, age = counter(SORT_FRAMES), wrapping(BITS), wrapping(BITS)
    waiting, outage, unknown, sorting, begin, run, ran, answered = flags(8)
    request = first.request

    @always_comb
    def connect() -> None:
        starts = start and (qrs.found or waiting) and left == 0 and not named.found
        begin.next = starts
        run.next = starts or (start and sorting and not (qrs.found or other_found))
        named.late.next = age
        page.next = request.bank[len(page) :]

    @always_seq(clock.clk.posedge, clock.rst)
    def hold_back() -> None:
        """A beat that search-back found may be followed at once by another, which waits."""
        if take:
            named.found.next = left == 1
            if left != 0:
                left.next = left - 1
            age.next = age + 1
            waited.next = waited + 1
        if start and qrs.found:
            waiting.next = True
            waited.next = qrs.late
            unknown.next = qrs.kind == UNKNOWN
            outage.next = first.after_outage
        if begin:
            left.next = SORT_FRAMES
            waiting.next = False
        if console.action == NOTED:
            age.next = waited

    @always_seq(clock.clk.posedge, clock.rst)
    def act() -> None:
        done.next = ran or (start and not run)
        if begin:
            sorting.next = True
        if console.action == NAME:
            named.kind.next = console.result[2:]
            sorting.next = False

    conditions = [answered, outage, paced, unknown]
    return (
        connect,
        hold_back,
        act,
        _give(console, first, second, age),
        _send(clock, console, request, first, second, answered),
        calculator(clock, run, conditions, console, ran, corrupt, page, program=code.Sorter()),
    )


@block
def _give(console: Console, first: EngineClient, second: EngineClient, age: Wire) -> Instances:
    UNLIKENESS1, UNLIKENESS2, GROWTH1, GROWTH2, WIDTH1, WIDTH2, SIZE2, INTERVAL, LATE = range(
        code.LOG.number
    )
    one, other, low_bits = first.likeness, second.likeness, unsigned(LOG_BITS)

    @always_comb
    def narrow() -> None:
        low_bits.next = console.result[LOG_BITS:]

    @always_comb
    def give() -> None:
        value = intbv(0, min=-2048, max=2048)
        if console.wanted == UNLIKENESS1:
            value[:] = one.unlikeness
        elif console.wanted == UNLIKENESS2:
            value[:] = other.unlikeness
        elif console.wanted == GROWTH1:
            value[:] = one.growth
        elif console.wanted == GROWTH2:
            value[:] = other.growth
        elif console.wanted == WIDTH1:
            value[:] = one.width
        elif console.wanted == WIDTH2:
            value[:] = other.width
        elif console.wanted == SIZE2:
            value[:] = other.size
        elif console.wanted == INTERVAL:
            value[:] = first.interval
        elif console.wanted == LATE:
            value[:] = age
        else:
            value[:] = rough_log(low_bits)
        console.given.next = value

    return narrow, give


@block
def _send(
    clock: Clock,
    console: Console,
    request: EngineRequest,
    first: EngineClient,
    second: EngineClient,
    answered: Wire,
) -> Instances:
    """`answered` falls with an order, and rises once each engine that was asked has answered."""
    BANK_BITS, LATE_BITS = len(request.bank), len(request.late)
    owed1, owed2 = flags(2)

    @always_comb
    def gather() -> None:
        answered.next = request.order == PUSH

    @always_seq(clock.clk.posedge, clock.rst)
    def send() -> None:
        first.sent.next = False
        second.sent.next = False
        if first.answered:
            owed1.next = False
        if second.answered:
            owed2.next = False
        if not (owed1 or owed2):
            request.order.next = PUSH
        if console.action == SET_BANK:
            request.bank.next = console.result[BANK_BITS:]
        if console.action == SET_LATE:
            request.late.next = console.result[LATE_BITS:]
        if console.action == ORDER_COMPARE:
            request.order.next = COMPARE
        if console.action == ORDER_LEARN:
            request.order.next = LEARN
        if console.action == ORDER_REPLACE:
            request.order.next = REPLACE
        ordered = console.action == ORDER_COMPARE or console.action == ORDER_LEARN
        if ordered or console.action == ORDER_REPLACE:
            first.sent.next = console.result[0]
            second.sent.next = console.result[1]
            owed1.next = console.result[0]
            owed2.next = console.result[1]

    return gather, send
