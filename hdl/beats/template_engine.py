"""Beat shapes, compared with learned templates."""

from dataclasses import replace
from typing import Annotated

from myhdl import always, always_comb, always_seq, block, intbv

from ...golden.spec import monitor as spec
from ...golden.spec.formats import WAVE, Q
from ..arith.compare import at_least
from ..arith.logarithm import logarithm
from ..part import part
from ..ports import Frames, Likeness, Wave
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
from .template_store import GUARD, TemplatePort, template_store

PUSH, COMPARE, LEARN, REPLACE, RECHECK = range(5)  # orders

# A sweep runs once over the points. One of the first five adds up a product.
ALIGN, OWN, TEMPLATE, OWN_CHANGES, TEMPLATE_CHANGES, BLEND, COPY = range(7)
SUM_BITS = 2 * (WAVE.bits + 1) + (spec.POINTS - 1).bit_length() - 1
LOG = Q(False, 6, spec.UNLIKENESS.frac)


@part(window=spec.QRS_WINDOW)
@block
def template_engine(
    clock: Clock,
    start: Bit,
    order: Annotated[Wire, 2],
    wave: Wave,
    late: Frames,
    bank: Bit,
    done: Bit,
    result: Likeness,
    template_port: TemplatePort | None = None,
    wide: Wire = False,
    *,
    window: spec.Window,
    wide_shifts: int = 0,
) -> Instances:
    """Keeps the recent `wave` and some templates, and carries out one `order` for each `start`.

    PUSH stores a frame of `wave`, in one cycle. The others act on the beat that was reported `late`
    frames ago, and on the template in `bank`. COMPARE aligns them and gives `result`, in up to 370
    cycles and 36 for each alignment. LEARN moves the template towards the beat as last aligned;
    REPLACE overwrites it. RECHECK is a COMPARE at the last alignment alone, without widths.
    While `wide` is high there are `wide_shifts` alignments, the extra ones further back.
    """
    LAST_SHIFT, MIDDLE = window.shifts - 1, window.shifts // 2
    window = replace(window, shifts=max(window.shifts, wide_shifts))
    WIDE_LAST, WIDE_MIDDLE = window.shifts - 1, window.shifts // 2
    kind, shift, best_shift = counter(COPY), counter(WIDE_LAST), counter(WIDE_LAST)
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
        done.next = push or finished or (swept and at_least(kind, BLEND))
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
                shift.next = WIDE_MIDDLE if wide else MIDDLE
        elif swept and kind == ALIGN:
            if shift == 0 or total > best or order == RECHECK:
                best.next = total
                best_shift.next = shift
            if shift == WIDE_LAST or (shift == LAST_SHIFT and not wide) or order == RECHECK:
                convert.next = True
            else:
                shift.next = shift + 1
                sweep.next = True
        elif swept and not at_least(kind, BLEND):
            best.next = total
            convert.next = True
        elif converted:
            shift.next = best_shift
            if kind == ALIGN:
                unrelated.next = best < 0 or best == 0
            if kind == TEMPLATE_CHANGES or (kind == TEMPLATE and order == RECHECK):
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
            late,
            bank,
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
    late: Wire,
    bank: Wire,
    done: Wire,
    total: Wire,
    template_port: TemplatePort | None,
    *,
    window: spec.Window,
) -> Instances:
    """The memories and the multiplier, as a pipeline: fetch, choose operands, multiply, add."""
    POINT_BITS, DEPTH = (spec.POINTS - 1).bit_length(), spec.HISTORY_FRAMES
    STRIDE, LAG, LAST, RATE = window.stride, window.lag, spec.POINTS - 1, spec.TEMPLATE_SHIFT
    FIRST_BACK = tuple(LAG + STRIDE * trial for trial in range(window.shifts))
    SPAN, HALF = 1 << WAVE.bits + GUARD + 1, 1 << RATE - 1
    history = [fixed(WAVE) for _ in range(DEPTH)]
    DEPTH_BITS = (DEPTH - 1).bit_length()
    head, back = wrapping((DEPTH - 1).bit_length()), wrapping((DEPTH - 1).bit_length())
    address, point, held_point = signed(len(head) + 1), wrapping(POINT_BITS), wrapping(POINT_BITS)
    raw_x, raw_t = fixed(WAVE), signed(WAVE.bits + GUARD)
    left, right, last = signed(WAVE.bits + 1), signed(WAVE.bits + 1), fixed(WAVE)
    product, blended = signed(2 * len(left)), signed(len(raw_t))
    fetching, fetched, chosen, multiplied, in_history, first, full, store = flags(8)

    @always_comb
    def locate() -> None:
        address.next = head - 1 - back  # negative if that is before the history began

    @always(clock.clk.posedge)
    def keep_history() -> None:
        if push:
            history[head].next = wave
        elif fetching:
            raw_x.next = history[address[DEPTH_BITS:]]

    @always_comb
    def order_storing() -> None:
        store.next = chosen and at_least(kind, BLEND)

    @always_seq(clock.clk.posedge, clock.rst)
    def fetch() -> None:
        offset = intbv(0)[len(back) :]
        fetched.next = fetching
        if push:
            head.next = head + 1
            full.next = full or head == DEPTH - 1
        if start:
            offset[:] = FIRST_BACK[int(shift)]
            back.next = late + offset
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
            if kind == TEMPLATE or kind == TEMPLATE_CHANGES:
                value[:] = t
            else:
                value[:] = x
            last.next = value
            if kind == OWN_CHANGES or kind == TEMPLATE_CHANGES:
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
    templates = template_store(clock, bank, *store_port, *fetch_port, push, template_port)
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
    result: Likeness,
) -> Instances:
    """The results are ratios of sums, and so sums of their logarithms."""
    UNLIKE, NARROWEST, WIDEST = spec.UNLIKENESS.highest, spec.WIDENING.lowest, spec.WIDENING.highest
    LEAST, MOST, DROP = spec.RATIO.lowest, spec.RATIO.highest, LOG.frac - spec.RATIO.frac
    unlikeness, widening = signed(LOG.bits + 2), signed(LOG.bits + 2)
    SPAN, own = widening.max, signed(LOG.bits + 1)

    @always_seq(clock.clk.posedge, clock.rst)
    def describe() -> None:
        ratio = intbv(0, min=-SPAN, max=SPAN)
        if converted:
            ratio[:] = log
            ratio[:] = own - ratio
            ratio[:] = ratio >> DROP
            if at_least(ratio, MOST):
                ratio[:] = MOST
            elif not at_least(ratio, LEAST):
                ratio[:] = LEAST
            if kind == OWN:
                own.next = log
                result.size.next = log >> DROP
            if kind == TEMPLATE:
                result.growth.next = ratio
            if kind == OWN_CHANGES:
                result.width.next = ratio

    @always_seq(clock.clk.posedge, clock.rst)
    def gather() -> None:
        done.next = finish
        if converted:
            if kind == ALIGN:
                unlikeness.next = 0 - log - log
                widening.next = 0
            elif kind == OWN or kind == TEMPLATE:
                unlikeness.next = unlikeness + log
            if kind == OWN or kind == TEMPLATE_CHANGES:
                widening.next = widening + log
            elif kind != ALIGN:
                widening.next = widening - log
        if finish:
            if unrelated or at_least(unlikeness, UNLIKE):
                result.unlikeness.next = UNLIKE
            elif unlikeness < 0:
                result.unlikeness.next = 0
            else:
                result.unlikeness.next = unlikeness
            if at_least(widening, WIDEST):
                result.widening.next = WIDEST
            elif at_least(widening, NARROWEST):
                result.widening.next = widening
            else:
                result.widening.next = NARROWEST

    return describe, gather
