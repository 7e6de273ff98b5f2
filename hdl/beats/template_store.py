"""The memory of a template engine's templates."""

from myhdl import always, always_comb, always_seq, block, concat, intbv

from ...golden.spec import monitor as spec
from ...golden.spec.formats import WAVE
from ..arith.parity import odd
from ..signals import Clock, Instances, Wire, counter, fixed, flag, flags, like, signed, unsigned

GUARD = 2  # a template's extra fraction bits
FIRST_LEAD, SIGNATURE, SECOND_LEAD = range(3)  # the templates; the top bit chooses the wave


class TemplatePort:
    """In each frame, one point of the signature's template is read to `data`, and may be set."""

    def __init__(self) -> None:
        self.point, self.write = counter(spec.POINTS - 1), flag()
        self.value, self.data = fixed(WAVE), fixed(WAVE)
        self.corrupt = flag()  # a word of that template has had the wrong parity


@block
def template_store(
    clock: Clock,
    which: Wire,
    write: Wire,
    written: Wire,
    value: Wire,
    read: Wire,
    wanted: Wire,
    found: Wire,
    opening: Wire,
    port: TemplatePort,
) -> Instances:
    """`found` follows `read` by a cycle. A template is zeros until its last point is written.

    A lead's is learned afresh all the time. Only the signature's lives long, and so only its parity
    is checked.
    """
    BITS, LAST, SPAN, TEMPLATES = len(value), spec.POINTS - 1, value.max, 1 << len(which)
    templates = [unsigned(BITS + 1) for _ in range(TEMPLATES * spec.POINTS)]
    to, source = counter(len(templates) - 1), counter(len(templates) - 1)
    word, new, chosen = unsigned(BITS + 1), signed(BITS), like(which)
    filled, (known, opened, checked) = unsigned(TEMPLATES), flags(3)

    @always_comb
    def show() -> None:
        point = intbv(0, min=-SPAN, max=SPAN)
        if known:
            point[:] = word[BITS:].signed()
        found.next = point

    @always_comb
    def choose() -> None:
        chosen.next = SIGNATURE if opening else which

    @always_comb
    def steer() -> None:
        if opening:
            to.next = concat(chosen, port.point)
            source.next = concat(chosen, port.point)
            new.next = port.value << GUARD
        else:
            to.next = concat(chosen, written)
            source.next = concat(chosen, wanted)
            new.next = value

    @always(clock.clk.posedge)
    def keep() -> None:
        if write or (opening and port.write):
            templates[to].next = concat(odd(new), new[BITS:])
        if read or opening:
            word.next = templates[source]

    @always_seq(clock.clk.posedge, clock.rst)
    def fill() -> None:
        opened.next = opening
        checked.next = read and which == SIGNATURE
        known.next = filled[int(chosen)]
        if opened:
            port.data.next = found >> GUARD
        if checked and known and odd(word):
            port.corrupt.next = True
        if (opening and port.write) or (write and written == LAST):
            filled.next[int(chosen)] = True

    return show, choose, steer, keep, fill
