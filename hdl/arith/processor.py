"""One accumulator that runs a program for each of several sources in turn.

The program and each source's variables lie in block RAM, so neither a longer program nor another
source costs more logic. docs/processor.md has the language.
"""

from collections.abc import Sequence

from myhdl import always, always_comb, always_seq, block, concat, intbv, modbv

from ..io.wiring import link
from ..signals import Clock, Instances, Wire, counter, flag, flags, inline, signed, unsigned
from .compiler import Program, compiled
from .instructions import (
    ADD,
    AND,
    ARGUMENT_BITS,
    CLEAR,
    CYCLES_PER_ROW,
    FACTOR_BITS,
    IF_NEGATIVE,
    IF_ZERO,
    INDEX,
    INPUT,
    JUMP,
    LOAD,
    LONG_SHIFT,
    MULTIPLY,
    OPERATION_BITS,
    OUTPUT,
    ROW_BITS,
    SHIFT,
    STOP,
    STORE,
    SUBTRACT,
    Code,
)
from .parity import odd
from .processor_loop import processor_loop

ROWS_IN_TWO_RAMS = 512  # of an iCE40


def most_cycles(programs: Sequence[Program]) -> int:
    """From `start` to `done`, whatever the inputs."""
    return 1 + len(programs) * CYCLES_PER_ROW * compiled(programs[0]).code.most_rows


@block
def processor(
    clock: Clock,
    start: Wire,
    done: Wire,
    corrupt: Wire,
    *,
    programs: Sequence[Program],
    bits: int,
    wide: bool = False,
) -> Instances:
    """Runs each of `programs` once for each `start`. They differ only in their signals.

    Those that they read must hold from the cycle after `start` until `done`. Sums wrap at `bits`,
    and a factor has 16. `corrupt` pulses if a word has the wrong parity or the accumulator has a
    stuck bit, and the next run then begins as from reset. A `wide` one is for simulators.
    """
    codes, inputs, outputs = zip(*map(compiled, programs), strict=True)
    if len(set(codes)) > 1:
        raise ValueError("The programs of one processor must differ only in their signals.")
    # Each program's inputs, and then each one's outputs, begin at a multiple of a power of two.
    SOURCES, PORTS = len(programs), 1 << max(len(inputs[0]) - 1, 1).bit_length()
    given = [signed(bits) for _ in range(SOURCES * PORTS)]
    wires = [own[n % len(own)] for own in inputs for n in range(PORTS)]
    machine = processor_loop if wide else _machine
    return (
        [link(wire, word) for wire, word in zip(wires, given, strict=True)],
        machine(clock, start, given, outputs, done, corrupt, code=codes[0]),
    )


@inline
@block
def _machine(
    clock: Clock,
    start: Wire,
    given: list[Wire],
    outputs: Sequence[list[Wire]],
    done: Wire,
    corrupt: Wire,
    *,
    code: Code,
) -> Instances:
    """A row takes two cycles: its word is read in the first, and the next row in the second."""
    ENTRY, LAST, BITS = code.entry, len(outputs) - 1, len(given[0])
    PC_BITS, ADDRESS_BITS, SIGN = (len(code.rows) - 1).bit_length(), code.address_bits, BITS - 1
    PORT_BITS, FLAG = (len(given) // len(outputs)).bit_length() - 1, ARGUMENT_BITS
    ram, word = [unsigned(BITS + 1) for _ in range(LAST + 1 << ADDRESS_BITS)], unsigned(BITS + 1)
    row, operation, pc = unsigned(ROW_BITS), unsigned(OPERATION_BITS), unsigned(PC_BITS)
    following, source, index = unsigned(PC_BITS), counter(max(LAST, 1)), unsigned(ADDRESS_BITS)
    address, total, operand = counter(len(ram) - 1), unsigned(BITS), unsigned(BITS)
    reading, executing, fetch, stopping, fresh, showing = flags(6)
    spoilt, SPAN = flag(reset=True), 1 << FACTOR_BITS - 1

    @always_comb
    def decode() -> None:
        near = modbv(0)[ADDRESS_BITS:]
        immediate = modbv(0)[BITS:]
        near[:] = row[ADDRESS_BITS:] + index
        address.next = concat(source, near) if LAST != 0 else near
        immediate[:] = row[ARGUMENT_BITS:].signed()
        operand.next = immediate if row[FLAG] else word[BITS:]
        operation.next = row[: FLAG + 1]

    @always_comb
    def choose_row() -> None:
        after = modbv(0)[PC_BITS:]
        after[:] = pc + (operation != CLEAR or address[ADDRESS_BITS:] == 0)
        zero = operation == IF_ZERO and (total == 0) != row[FLAG]
        negative = operation == IF_NEGATIVE and total[SIGN] != row[FLAG]
        if not executing:
            following.next = 0 if spoilt else ENTRY
        elif operation == STOP:
            following.next = 0 if fresh else ENTRY
        elif operation == JUMP or zero or negative:
            following.next = row[PC_BITS:]
        else:
            following.next = after
        fetch.next = start or executing
        stopping.next = executing and operation == STOP
        showing.next = executing and operation == OUTPUT

    @always(clock.clk.posedge)
    def use_ram() -> None:
        if executing and (operation == STORE or operation == CLEAR):
            ram[address].next = concat(odd(total), total)
        elif reading:
            word.next = ram[address]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        ended = stopping and source == LAST
        misread = (
            executing and (operation < SHIFT or operation == INDEX) and not row[FLAG] and odd(word)
        )
        reading.next = fetch and not ended
        executing.next = reading
        done.next = ended
        corrupt.next = misread or (stopping and row[FLAG])
        spoilt.next = corrupt or (spoilt and not start)
        if fetch:
            pc.next = following
        if start:
            fresh.next = spoilt
        if LAST != 0 and stopping:
            source.next = 0 if ended else source + 1
        if executing and operation == INDEX:
            index.next = word[ADDRESS_BITS:]
        elif executing:
            index.next = address[ADDRESS_BITS:] if operation == CLEAR else 0

    @always_seq(clock.clk.posedge, clock.rst)
    def execute() -> None:
        """Every result but a product goes through the adder, which is smaller than choosing."""
        kept = modbv(0)[BITS:]
        added = modbv(0)[BITS:]
        carried = modbv(0)[BITS + 1 :]
        left = intbv(0, min=-SPAN, max=SPAN)
        right = intbv(0, min=-SPAN, max=SPAN)
        if operation == ADD or operation == SUBTRACT:
            kept[:] = total
        elif operation == AND:
            kept[:] = total & operand
        elif operation == SHIFT and row[FLAG]:
            kept[:] = total[:LONG_SHIFT].signed()
        elif operation == SHIFT:
            kept[:] = total[:1].signed()
        if operation == LOAD or operation == ADD:
            added[:] = operand
        elif operation == SUBTRACT:
            added[:] = ~operand
        elif operation == INPUT:
            added[:] = given[concat(source, row[PORT_BITS:]) if LAST != 0 else row[PORT_BITS:]]
        if executing and operation == MULTIPLY:
            left[:] = total[FACTOR_BITS:].signed()
            right[:] = operand[FACTOR_BITS:].signed()
            added[:] = left * right
            total.next = added
        elif executing and operation <= INPUT:
            carried[:] = concat(kept, True) + concat(added, bool(operation == SUBTRACT))
            total.next = carried[:1]

    NUMBER_BITS = len(outputs[0]).bit_length()
    shown = [
        _output(clock, showing, source, row, total, wire, at=(own, n), number_bits=NUMBER_BITS)
        for own, wires in enumerate(outputs)
        for n, wire in enumerate(wires)
    ]
    rom = _rom(clock, fetch, following, row, rows=code.rows)
    return decode, choose_row, rom, use_ram, advance, execute, shown


@inline
@block
def _rom(
    clock: Clock, fetch: Wire, address: Wire, row: Wire, *, rows: tuple[int, ...]
) -> Instances:
    """Synthesis rounds a ROM up to a power of two, so one that would waste much is cut in two."""
    ROWS, TOP = rows, (len(rows) - 1).bit_length() - 1
    (lower, upper), in_upper, BITS = (unsigned(len(row)) for _ in range(2)), flag(), TOP + 1

    @always(clock.clk.posedge)
    def read() -> None:
        if fetch:
            row.next = ROWS[int(address[BITS:])]

    if len(rows) <= ROWS_IN_TWO_RAMS or len(rows) > 3 << TOP - 1:
        return (read,)

    @always(clock.clk.posedge)
    def note() -> None:
        if fetch:
            in_upper.next = address[TOP]

    @always_comb
    def choose() -> None:
        row.next = upper if in_upper else lower

    halves = (lower, rows[: 1 << TOP]), (upper, rows[1 << TOP :])
    return note, choose, [_rom(clock, fetch, address, x, rows=half) for x, half in halves]


@inline
@block
def _output(
    clock: Clock,
    showing: Wire,
    source: Wire,
    row: Wire,
    total: Wire,
    wire: Wire,
    *,
    at: tuple[int, int],
    number_bits: int,
) -> Instances:
    (SOURCE, NUMBER), NUMBER_BITS, LOW, HIGH = at, number_bits, wire.min or 0, wire.max or 2

    @always_seq(clock.clk.posedge, clock.rst)
    def show() -> None:
        value = modbv(0, min=LOW, max=HIGH)
        if showing and source == SOURCE and row[NUMBER_BITS:] == NUMBER:
            value[:] = total
            wire.next = value

    return (show,)
