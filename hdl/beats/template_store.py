"""The memory of a template engine's templates."""

from myhdl import always, always_comb, always_seq, block, concat, intbv

from ...golden.spec import monitor as spec
from ...golden.spec.formats import WAVE
from ..arith.parity import odd
from ..signals import Clock, Instances, Wire, counter, fixed, flag, flags, signed, unsigned

GUARD = 2  # a template's extra fraction bits


class TemplatePort:
    """As it is opened, one point of the last template is read into `data`, and may be written."""

    def __init__(self) -> None:
        self.point, self.write = counter(spec.POINTS - 1), flag()
        self.value, self.data = fixed(WAVE), fixed(WAVE)
        self.corrupt = flag()  # a word of that template has had the wrong parity


@block
def template_store(
    clock: Clock,
    bank: Wire,
    write: Wire,
    written: Wire,
    value: Wire,
    read: Wire,
    wanted: Wire,
    found: Wire,
    opening: Wire,
    template_port: TemplatePort | None,
) -> Instances:
    """`found` follows `read` by a cycle. A bank reads as zeros until its last point is written.

    A template is learned afresh all the time. Only the one behind `template_port` lives long, and
    so only that one has parity.
    """
    BITS, BANKS, LAST = len(value), 1 << len(bank), spec.POINTS - 1
    POINT_BITS, PORT_BANK, SPAN = LAST.bit_length(), BANKS - 1, value.max
    templates = [unsigned(BITS + bool(template_port)) for _ in range(BANKS << POINT_BITS)]
    word, filled, known = unsigned(len(templates[0])), unsigned(BANKS), flag()

    @always_comb
    def show() -> None:
        point = intbv(0, min=-SPAN, max=SPAN)
        if known:
            point[:] = word[BITS:].signed()
        found.next = point

    if template_port is None:

        @always(clock.clk.posedge)
        def keep() -> None:
            if write:
                templates[concat(bank, written)].next = value[BITS:]
            if read and not (write and written == wanted):  # which spares the bypass logic
                word.next = templates[concat(bank, wanted)]

        @always_seq(clock.clk.posedge, clock.rst)
        def fill() -> None:
            known.next = filled[bank]
            if write and written == LAST:
                filled.next[bank] = True

        return show, keep, fill

    to, source = unsigned(len(bank) + POINT_BITS), unsigned(len(bank) + POINT_BITS)
    new, (opened, checked) = signed(BITS), flags(2)

    @always_comb
    def steer() -> None:
        if opening:
            to.next = (PORT_BANK << POINT_BITS) | template_port.point
            source.next = (PORT_BANK << POINT_BITS) | template_port.point
            new.next = template_port.value << GUARD
        else:
            to.next = concat(bank, written)
            source.next = concat(bank, wanted)
            new.next = value

    @always(clock.clk.posedge)
    def keep_with_port() -> None:
        if write or (opening and template_port.write):
            templates[to].next = concat(odd(new), new[BITS:])
        if read or opening:
            word.next = templates[source]

    @always_seq(clock.clk.posedge, clock.rst)
    def fill_with_port() -> None:
        opened.next = opening
        checked.next = read and bank == PORT_BANK
        known.next = filled[PORT_BANK] if opening else filled[bank]
        if opened:
            template_port.data.next = found >> GUARD
        if checked and known and odd(word):
            template_port.corrupt.next = True
        if opening and template_port.write:
            filled.next[PORT_BANK] = True
        elif write and written == LAST:
            filled.next[bank] = True

    return show, steer, keep_with_port, fill_with_port
