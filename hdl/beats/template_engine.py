"""Beat shapes, compared with learned templates."""

from typing import Annotated

from myhdl import always, always_comb, always_seq, block, concat, intbv

from ...golden.spec import monitor as spec
from ...golden.spec.formats import WAVE, Q
from ..arith.logarithm import logarithm
from ..part import part
from ..ports import Traits, Wave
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
    unsigned,
    wrapping,
)
from .template_store import GUARD, SECOND_LEAD, TemplatePort, template_store

PUSH, COMPARE, LEARN, REPLACE, RECHECK = range(5)  # orders

# A sweep runs once over the points. One of the first four adds up a product.
ALIGN, OWN, TEMPLATE, OWN_CHANGES, BLEND, COPY = range(6)
SUM_BITS = 2 * (WAVE.bits + 1) + (spec.POINTS - 1).bit_length() - 1
LOG = Q(False, 6, spec.UNLIKENESS.frac)


@part(window=spec.QRS_WINDOW)
@block
def template_engine(
    clock: Clock,
    start: Bit,
    order: Annotated[Wire, 2],
    wave: Wave,
    done: Bit,
    result: Traits,
    which: Annotated[Wire, 2],
    template_port: TemplatePort,
    *,
    window: spec.Window,
) -> Instances:
    """Keeps two leads' waves, and carries out an `order` on template `which` at each `start`.

    PUSH stores a frame of `wave`, in one cycle: the second lead's first. The others act on the beat
    that is reported now. COMPARE aligns it with the template and gives `result`, in up to 290
    cycles and 36 for each alignment. LEARN moves the template towards the beat as last aligned;
    REPLACE overwrites it. RECHECK is a COMPARE at the last alignment alone, without the width.
    """
    LAST_SHIFT, MIDDLE = window.shifts - 1, window.shifts // 2
    kind, shift, best_shift = counter(COPY), counter(LAST_SHIFT), counter(LAST_SHIFT)
    total, best, log_of = signed(SUM_BITS + 1), signed(SUM_BITS + 1), unsigned(SUM_BITS)
    log, push = fixed(LOG), flag()
    sweep, swept, convert, converted, finish, finished, unrelated = flags(7)

    @always_comb
    def connect() -> None:
        push.next = start and order == PUSH
        log_of.next = best[SUM_BITS:]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        sweep.next = False
        convert.next = False
        finish.next = False
        done.next = push or finished or (swept and kind >= BLEND)
        if start and not push:
            sweep.next = True
            if order == COMPARE:
                kind.next = ALIGN
                shift.next = 0
            elif order == RECHECK:
                kind.next = ALIGN
            elif order == LEARN:
                kind.next = BLEND
            else:
                kind.next = COPY
                shift.next = MIDDLE
        elif swept and kind == ALIGN:
            if shift == 0 or total > best or order == RECHECK:
                best.next = total
                best_shift.next = shift
            if shift == LAST_SHIFT or order == RECHECK:
                convert.next = True
            else:
                shift.next = shift + 1
                sweep.next = True
        elif swept and kind < BLEND:
            best.next = total
            convert.next = True
        elif converted:
            shift.next = best_shift
            if kind == ALIGN:
                unrelated.next = best < 0 or best == 0
            if kind == OWN_CHANGES or (kind == TEMPLATE and order == RECHECK):
                finish.next = True
            else:
                kind.next = kind + 1
                sweep.next = True

    return (
        connect,
        advance,
        _sweeper(
            clock,
            push,
            wave,
            sweep,
            kind,
            shift,
            which,
            swept,
            total,
            template_port,
            window=window,
        ),
        logarithm(clock, convert, log_of, converted, log, x_frac=0, y_frac=LOG.frac),
        _ratios(clock, converted, kind, log, finish, unrelated, finished, result),
    )


@block
def _sweeper(
    clock: Clock,
    push: Wire,
    wave: Wire,
    start: Wire,
    kind: Wire,
    shift: Wire,
    which: Wire,
    done: Wire,
    total: Wire,
    template_port: TemplatePort,
    *,
    window: spec.Window,
) -> Instances:
    """The memories and the multiplier, as a pipeline: fetch, choose operands, multiply, add."""
    POINT_BITS = (spec.POINTS - 1).bit_length()
    DEPTH_BITS = (window.lag + window.stride * (window.shifts + spec.POINTS)).bit_length()
    STRIDE, LAG, LAST, RATE = window.stride, window.lag, spec.POINTS - 1, spec.TEMPLATE_SHIFT
    FIRST_BACK = tuple(LAG + STRIDE * trial for trial in range(window.shifts))
    SPAN, HALF = 1 << WAVE.bits + GUARD + 1, 1 << RATE - 1
    history, NEWEST = [fixed(WAVE) for _ in range(2 << DEPTH_BITS)], (1 << DEPTH_BITS) - 1
    head, back, pushed = wrapping(DEPTH_BITS), wrapping(DEPTH_BITS), flag()
    address, point, held_point = signed(len(head) + 1), wrapping(POINT_BITS), wrapping(POINT_BITS)
    raw_x, raw_t = fixed(WAVE), signed(WAVE.bits + GUARD)
    left, right, last = signed(WAVE.bits + 1), signed(WAVE.bits + 1), fixed(WAVE)
    product, blended = signed(2 * len(left)), signed(len(raw_t))
    fetching, fetched, chosen, multiplied, in_history, first, full, store = flags(8)

    @always_comb
    def locate() -> None:
        ahead = which == SECOND_LEAD  # its frame is stored before `head` moves on
        address.next = head - back if ahead else head - 1 - back  # negative before the first
        pushed.next = push and not ahead

    @always(clock.clk.posedge)
    def keep_history() -> None:
        if push:
            history[concat(which[1], head)].next = wave
        elif fetching:
            raw_x.next = history[concat(which[1], address[DEPTH_BITS:])]

    @always_comb
    def order_storing() -> None:
        store.next = chosen and kind >= BLEND

    @always_seq(clock.clk.posedge, clock.rst)
    def fetch() -> None:
        fetched.next = fetching
        if pushed:
            head.next = head + 1
            full.next = full or head == NEWEST
        if start:
            back.next = FIRST_BACK[int(shift)]
            fetching.next = True
        elif fetching:
            in_history.next = full or address >= 0
            first.next = point == 0
            back.next = back + STRIDE
            point.next = point + 1
            fetching.next = point != LAST

    @always_seq(clock.clk.posedge, clock.rst)
    def choose() -> None:
        x = intbv(0, min=-SPAN, max=SPAN)
        t = intbv(0, min=-SPAN, max=SPAN)
        fine = intbv(0, min=-SPAN, max=SPAN)
        value = intbv(0, min=-SPAN, max=SPAN)
        chosen.next = fetched
        if chosen:
            held_point.next = held_point + 1
        if fetched:
            if in_history:
                x[:] = raw_x
            fine[:] = raw_t
            t[:] = fine >> GUARD
            if kind == TEMPLATE:
                value[:] = t
            else:
                value[:] = x
            last.next = value
            if kind == OWN_CHANGES:
                value[:] = value - last
                if first:
                    value[:] = 0
            left.next = value
            if kind == ALIGN:
                right.next = t
            else:
                right.next = value
            x[:] = x << GUARD
            if kind == BLEND:
                x[:] = x - fine + HALF
                x[:] = x >> RATE
                x[:] = x + fine
            blended.next = x

    @always_seq(clock.clk.posedge, clock.rst)
    def accumulate() -> None:
        multiplied.next = chosen
        done.next = multiplied and not chosen
        if chosen:
            product.next = left * right
        if start:
            total.next = 0
        elif multiplied:
            total.next = total + product

    store_port, fetch_port = (store, held_point, blended), (fetching, point, raw_t)
    templates = template_store(clock, which, *store_port, *fetch_port, pushed, template_port)
    return locate, keep_history, order_storing, templates, fetch, choose, accumulate


@block
def _ratios(
    clock: Clock,
    converted: Wire,
    kind: Wire,
    log: Wire,
    finish: Wire,
    unrelated: Wire,
    done: Wire,
    result: Traits,
) -> Instances:
    """The results are ratios of sums, and so sums of their logarithms."""
    UNLIKE = spec.UNLIKENESS.highest
    LEAST, MOST, DROP = spec.RATIO.lowest, spec.RATIO.highest, LOG.frac - spec.RATIO.frac
    unlikeness = signed(LOG.bits + 2)
    SPAN, own = unlikeness.max, signed(LOG.bits + 1)

    @always_seq(clock.clk.posedge, clock.rst)
    def describe() -> None:
        ratio = intbv(0, min=-SPAN, max=SPAN)
        if converted:
            ratio[:] = log
            ratio[:] = own - ratio
            ratio[:] = ratio >> DROP
            if ratio >= MOST:
                ratio[:] = MOST
            elif ratio < LEAST:
                ratio[:] = LEAST
            if kind == OWN:
                own.next = log
                result.size.next = log >> DROP
            if kind == OWN_CHANGES:
                result.width.next = ratio

    @always_seq(clock.clk.posedge, clock.rst)
    def gather() -> None:
        done.next = finish
        if converted:
            if kind == ALIGN:
                unlikeness.next = 0 - log - log
            elif kind == OWN or kind == TEMPLATE:
                unlikeness.next = unlikeness + log
        if finish:
            if unrelated or unlikeness >= UNLIKE:
                result.unlikeness.next = UNLIKE
            elif unlikeness < 0:
                result.unlikeness.next = 0
            else:
                result.unlikeness.next = unlikeness

    return describe, gather
