"""An SPI master that follows a script in ROM, and starts it again whenever the chip misbehaves."""

from collections.abc import Sequence

from myhdl import always, always_comb, always_seq, block, concat

from ..arith.listing import Listed
from ..signals import Clock, Instances, Wire, counter, flag, flags, unsigned
from .pins import synchroniser
from .ports import Chip, Strobes
from .spi_script import INSTRUCTION_BITS, LAST_AT, MARK_AT, OP_AT, Instruction, Op

# The steps of a byte. The ADS1292R needs 7.8 µs from the last edge to the next byte or to the end
# of the selection, and half as long deselected. It gets 10 µs and 6 µs.
LAST_EDGE, DESELECT, FINISH = 16, 21, 23


class Answer:
    """`mark` names `word` for one cycle, and is zero otherwise."""

    def __init__(self) -> None:
        self.word, self.mark = unsigned(24), unsigned(INSTRUCTION_BITS - MARK_AT)
        self.up = flag()  # the script has come round since it last started


class Detour:
    """The part of a script after its first REPEAT. It sends `byte` for the one called `which`."""

    def __init__(self) -> None:
        self.wanted, self.which, self.byte = flag(), unsigned(8), unsigned(8)


@block
def spi_sequencer(
    clock: Clock,
    strobes: Strobes,
    pins: Chip,
    nonsense: Wire,
    answer: Answer,
    detour: Detour | None = None,
    *,
    script: Sequence[Instruction],
    mode: int,
    ready_level: bool,
) -> Instances:
    """A pulse on `nonsense` starts the script again, once the chip has been deselected.

    `mode` is the SPI mode, 0 or 1. A sample is ready when the pin goes to `ready_level`.
    """
    CODES = Listed((instruction.code(), str(instruction)) for instruction in script)
    LOOP = [instruction.op for instruction in script].index(Op.AWAIT)
    RESET, REST, AWAIT, REPEAT, SEND, EXPECT, *_ = map(int, Op)
    at, instruction, count = counter(len(CODES) - 1), unsigned(INSTRUCTION_BITS), unsigned(8)
    op, data = unsigned(3), detour.which if detour else unsigned(8)
    aside, given = (detour.wanted, detour.byte) if detour else (False, data)
    ready, was_ready, arrived, wrong, moving, last = flags(6)

    @always(clock.clk.posedge)
    def fetch() -> None:
        instruction.next = CODES[int(at)]

    @always_comb
    def decode() -> None:
        data.next = instruction[OP_AT:]
        op.next = instruction[LAST_AT:OP_AT]
        moving.next = instruction[LAST_AT:OP_AT] >= SEND
        last.next = instruction[LAST_AT]

    @always_seq(clock.clk.posedge, clock.rst)
    def listen() -> None:
        was_ready.next = ready
        arrived.next = op == AWAIT and (arrived or (ready == ready_level and ready != was_ready))
        mismatch = op == EXPECT and count == DESELECT and answer.word[8:] != data
        wrong.next = op != RESET and (wrong or mismatch or nonsense)

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        answer.mark.next = 0
        if strobes.half_step:
            pins.reset_n.next = op != RESET
            finished = moving and count == FINISH
            elapsed = count == data
            if (finished and last and wrong) or (op == AWAIT and elapsed):
                at.next = 0
                count.next = 0
                answer.up.next = False
            elif op == REPEAT:
                at.next = at + 1 if aside and not last else LOOP
                answer.up.next = True
            elif finished or (op == AWAIT and arrived) or (op <= REST and elapsed):
                at.next = at + 1
                count.next = 0
                answer.mark.next = instruction[INSTRUCTION_BITS:MARK_AT]
            elif moving or strobes.frame:
                count.next = count + 1

    return (
        fetch,
        decode,
        listen,
        advance,
        synchroniser(clock.clk, pins.ready, ready),
        _shifter(clock, strobes.half_step, moving, op, data, given, last, count, pins, answer.word,
                 mode=mode),
    )  # fmt: skip


@block
def _shifter(
    clock: Clock,
    step: Wire,
    moving: Wire,
    op: Wire,
    data: Wire,
    given: Wire,
    last: Wire,
    count: Wire,
    pins: Chip,
    word: Wire,
    *,
    mode: int,
) -> Instances:
    """A bit goes out on each odd count. Its answer is taken two counts later, just as it ends."""
    SEND, GIVE, LEADS = int(Op.SEND), int(Op.GIVE), mode == 1
    outgoing, (selected, shifting, was_shifting, miso) = unsigned(8), flags(4)

    @always_seq(clock.clk.posedge, clock.rst)
    def shift() -> None:
        if step and moving:
            was_shifting.next = shifting
            pins.sclk.next = shifting and count[0] == LEADS
            if count == 0:
                selected.next = True
                shifting.next = True
                outgoing.next = given if op == GIVE else data
            elif count[0]:
                pins.mosi.next = outgoing[7] and (op == SEND or op == GIVE)
                outgoing.next = outgoing[7:] << 1
                if was_shifting:
                    word.next = concat(word[23:], miso)
            if count == LAST_EDGE:
                shifting.next = False
            if count == DESELECT and last:
                selected.next = False

    @always_comb
    def select() -> None:
        pins.cs_n.next = not selected

    return shift, select, synchroniser(clock.clk, pins.miso, miso)
