"""One accumulator and one adder, for wide arithmetic that is in no hurry.

The program and the variables lie in block RAM, so a long calculation costs no more logic than a
short one.
"""

from myhdl import ConcatSignal, always, always_comb, always_seq, block, concat, intbv, modbv

from ..signals import Clock, Instances, Wire, flags, signed, unsigned, wrapping
from .parity import odd
from .program import (
    ADD,
    ARGUMENT_BITS,
    CHOICE_BITS,
    CONSTANT,
    EMIT,
    HALVE,
    IF,
    INPUT,
    LOAD,
    NOTHING,
    OPERATION_BITS,
    STOP,
    STORE,
    SUBTRACT,
    TARGET_BITS,
    UNLESS,
    Program,
)


class Console:
    """What passes between a calculator and the block around it."""

    def __init__(self, bits: int) -> None:
        self.wanted, self.given = unsigned(CHOICE_BITS), signed(bits)  # an input, and its value
        self.action, self.result = unsigned(CHOICE_BITS), signed(bits)  # zero for no action


@block
def calculator(
    clock: Clock,
    start: Wire,
    conditions: list[Wire],
    console: Console,
    done: Wire,
    corrupt: Wire,
    page: Wire | None = None,
    *,
    program: Program,
) -> Instances:
    """Runs `program` from each `start` to a stop: a row a cycle, and three for a jump.

    `corrupt` rises, until reset, once a variable has been read with the wrong parity.
    """
    ROWS, BITS = program.rom(), len(console.result)
    PC_BITS, ADDRESS_BITS = (len(ROWS) - 1).bit_length(), (program.size - 1).bit_length()
    if page is not None:
        ADDRESS_BITS = 1 + len(page) + (max(program.size, program.page_size) - 1).bit_length()
    SPAN, SIGN = 1 << BITS - 1, BITS - 1
    ram, word = [unsigned(BITS + 1) for _ in range(1 << ADDRESS_BITS)], unsigned(BITS + 1)
    pc, row = wrapping(PC_BITS), unsigned(OPERATION_BITS + ARGUMENT_BITS)
    operation, argument = unsigned(OPERATION_BITS), unsigned(ARGUMENT_BITS)
    running, fetched, jump = flags(3)
    written, fetching = unsigned(ADDRESS_BITS), unsigned(ADDRESS_BITS)
    own, total = ConcatSignal(*reversed(conditions)), console.result

    @always(clock.clk.posedge)
    def fetch() -> None:
        if start or running:
            row.next = ROWS[int(pc)]

    @always(clock.clk.posedge)
    def remember() -> None:
        if operation == STORE:
            ram[written].next = concat(odd(total), total[BITS:])
        if fetched and not (operation == STORE and written == fetching):
            word.next = ram[fetching]

    @always_comb
    def decode() -> None:
        facts = intbv(0)[16:]
        facts[:] = concat(own, total == 0, total[SIGN], True)
        holds = bool(facts[argument[:TARGET_BITS]])
        jump.next = (
            operation == STOP or (operation == IF and holds) or (operation == UNLESS and not holds)
        )
        console.wanted.next = argument[CHOICE_BITS:]
        console.action.next = argument[CHOICE_BITS:] if operation == EMIT else 0

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        running.next = start or (running and operation != STOP)
        done.next = operation == STOP
        fetched.next = (start or running) and not jump
        operation.next = NOTHING
        if jump:
            pc.next = argument[PC_BITS:]
        elif start or running:
            pc.next = pc + 1
        if fetched and not jump:
            operation.next = row[:ARGUMENT_BITS]
        if fetched:
            argument.next = row[ARGUMENT_BITS:]

    @always_seq(clock.clk.posedge, clock.rst)
    def execute() -> None:
        constant = intbv(0, min=-SPAN, max=SPAN)
        added = modbv(0)[BITS:]
        if operation == LOAD or operation == ADD or operation == SUBTRACT:
            if odd(word):
                corrupt.next = True
        if operation == LOAD:
            total.next = word[BITS:].signed()
        elif operation == ADD or operation == SUBTRACT:
            added[:] = (
                total[BITS:] - word[BITS:] if operation == SUBTRACT else total[BITS:] + word[BITS:]
            )
            total.next = added.signed()
        elif operation == HALVE:
            total.next = total >> 1
        elif operation == CONSTANT:
            constant[:] = argument.signed()
            total.next = constant
        elif operation == INPUT:
            total.next = console.given

    addresses = _locate(argument, page, written), _locate(row, page, fetching)
    return fetch, *addresses, remember, decode, advance, execute


@block
def _locate(argument: Wire, page: Wire | None, address: Wire) -> Instances:
    """Paged words lie in the upper half of the RAM."""
    BITS, MARK = len(address) - (0 if page is None else 1 + len(page)), ARGUMENT_BITS - 1
    if page is None:

        @always_comb
        def locate() -> None:
            address.next = argument[BITS:]

    else:

        @always_comb
        def locate() -> None:
            address.next = (
                concat(True, page, argument[BITS:]) if argument[MARK] else argument[BITS:]
            )

    return (locate,)
