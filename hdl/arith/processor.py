"""One accumulator that runs a program for each of several sources in turn.

The program and each source's variables lie in block RAM, so neither a longer program nor another
source costs more logic. docs/processor.md has the language.
"""

from collections.abc import Sequence
from itertools import chain

from myhdl import always, always_comb, always_seq, block, concat, modbv

from ..io.wiring import link
from ..signals import Clock, Instances, Wire, counter, flag, flags, inline, like, signed, unsigned
from .accumulator import Operands, accumulator
from .compiler import Program, compiled
from .instructions import (
    CLEAR,
    DIVIDE,
    IF_NEGATIVE,
    IF_ZERO,
    INDEX,
    JUMP,
    MULTIPLY,
    OPERATION_BITS,
    OUTPUT,
    SHIFT,
    STOP,
    STORE,
    Code,
    Size,
)
from .parity import odd
from .processor_run import processor_run
from .program_rom import program_rom


def most_cycles(programs: Sequence[Program], size: Size) -> int:
    """From `start` to `done`, whatever the inputs. The first run after a reset is the longest."""
    code = compiled(programs[0], size).code
    return 1 + len(programs) * (code.opening_cycles + code.most_cycles)


@block
def processor(
    clock: Clock,
    start: Wire,
    done: Wire,
    corrupt: Wire,
    *,
    programs: Sequence[Program],
    size: Size,
    wide: bool = False,
) -> Instances:
    """Runs each of `programs` once for each `start`. They differ only in their signals.

    Those that they read must hold from the cycle after `start` until `done`; but a `large` one
    reads them in the cycle of `start` alone. `corrupt` pulses if a word has the wrong parity or the
    accumulator has a stuck bit, and the next run then begins as from reset. A `wide` one is for
    simulators.
    """
    codes, inputs, outputs = zip(*(compiled(x, size) for x in programs), strict=True)
    if len(set(codes)) > 1:
        raise ValueError("The programs of one processor must differ only in their signals.")
    if wide:
        return (processor_run(clock, start, inputs, outputs, done, corrupt, code=codes[0]),)
    # Each program's inputs begin at a multiple of a power of two.
    ports = 1 << max(len(inputs[0]) - 1, 1).bit_length()
    held = [list(map(like, own)) for own in inputs] if size.large else inputs
    wires = [own[n] if n < len(own) else own[n - ports // 2] for own in held for n in range(ports)]
    given = [signed(size.bits) for _ in wires]
    pairs = zip(chain(*inputs), chain(*held), strict=True)
    return (
        [_register(clock, start, *pair) for pair in pairs if size.large],
        [link(wire, word) for wire, word in zip(wires, given, strict=True)],
        _machine(clock, start, given, outputs, done, corrupt, code=codes[0]),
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
    """A row is issued, as its word is read, and is carried out in the next cycle.

    Unless they are overlapped, the next row is only then fetched. If they are, it is issued in that
    same cycle, but for after a jump that is taken, or a row whose result it must wait for.
    """
    ENTRY, LAST, (BITS, LARGE, OVERLAPPED) = code.entry, len(outputs) - 1, code.size
    PC_BITS, ADDRESS_BITS, SIGN = (len(code.rows) - 1).bit_length(), code.address_bits, BITS - 1
    PORT_BITS, FLAG = (len(given) // len(outputs) - 1).bit_length(), code.size.argument_bits
    OPERATION_AT = FLAG + 1
    ram, word = [unsigned(BITS + 1) for _ in range(LAST + 1 << ADDRESS_BITS)], unsigned(BITS + 1)
    fetched, address = unsigned(OPERATION_BITS + OPERATION_AT), counter(len(ram) - 1)
    row, place = (like(x) if OVERLAPPED else x for x in (fetched, address))  # once it is issued
    operation, total, index = unsigned(OPERATION_BITS), unsigned(BITS), unsigned(ADDRESS_BITS)
    operands, source = Operands(operation, BITS), counter(max(LAST, 1))
    asking, chosen = (fetched, like(operands.given)) if LARGE else (row, operands.given)
    pc, following = unsigned(PC_BITS), unsigned(PC_BITS)
    running, issue, executing, fetch, stopping, fresh, showing, storing = flags(8)
    spoilt, dividing = flag(reset=True), flag() if LARGE else False

    @always_comb
    def locate() -> None:
        near = modbv(0)[ADDRESS_BITS:]
        value = modbv(0)[BITS:]
        near[:] = fetched[ADDRESS_BITS:] + index
        address.next = concat(source, near) if LAST != 0 else near
        value[:] = given[concat(source, asking[PORT_BITS:]) if LAST != 0 else asking[PORT_BITS:]]
        chosen.next = value

    @always_comb
    def decode() -> None:
        immediate = modbv(0)[BITS:]
        immediate[:] = row[FLAG:].signed()
        operands.value.next = immediate if row[FLAG] else word[BITS:]
        operands.flagged.next = row[FLAG]
        operation.next = row[:OPERATION_AT]

    @always_comb
    def choose_row() -> None:
        after = modbv(0)[PC_BITS:]
        after[:] = pc + 1
        zero = operation == IF_ZERO and (total == 0) != row[FLAG]
        negative = operation == IF_NEGATIVE and total[SIGN] != row[FLAG]
        again = operation == CLEAR and place[ADDRESS_BITS:] != 0  # it is row 1, and adds 1
        jumps = executing and (operation == JUMP or operation == STOP or zero or negative or again)
        stores = executing and (operation == STORE or operation == OUTPUT or operation == CLEAR)
        late = operation == INDEX or (LARGE and (operation == MULTIPLY or operation == DIVIDE))
        waits = executing and (late or not OVERLAPPED or (stores and row[FLAG]))
        issued = running and not (jumps or waits or dividing)
        if not running:
            following.next = 0 if spoilt else ENTRY
        elif jumps and operation == STOP:
            following.next = 0 if fresh else ENTRY
        else:
            following.next = row[PC_BITS:] if jumps else after
        issue.next = issued
        fetch.next = start or jumps or (issued and OVERLAPPED) or (executing and not OVERLAPPED)
        storing.next = stores
        stopping.next = executing and operation == STOP
        showing.next = executing and operation == OUTPUT

    # The test of the addresses tells synthesis that no word is read as it is written.
    @always(clock.clk.posedge)
    def use_ram() -> None:
        if storing:
            ram[place].next = concat(odd(total), total)
        if issue and not (storing and (address == place or not OVERLAPPED)):
            word.next = ram[address]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        ended = stopping and source == LAST
        misread = (
            executing and (operation < SHIFT or operation == INDEX) and not row[FLAG] and odd(word)
        )
        running.next = start or (running and not ended)
        executing.next = issue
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
        elif executing and operation == CLEAR:
            index.next = place[ADDRESS_BITS:]
        elif fetch:
            index.next = 0

    NUMBER_BITS = len(outputs[0]).bit_length()
    shown = [
        _output(clock, showing, source, row, total, wire, at=(own, n), number_bits=NUMBER_BITS)
        for own, wires in enumerate(outputs)
        for n, wire in enumerate(wires)
    ]
    staged = [(fetched, row), (address, place)] * OVERLAPPED + [(chosen, operands.given)] * LARGE
    return (
        program_rom(clock, fetch, following, fetched, rows=code.rom),
        [_register(clock, issue, *pair) for pair in staged],
        accumulator(clock, executing, operands, total, dividing if LARGE else None, size=code.size),
        (locate, decode, choose_row, use_ram, advance, shown),
    )


@inline
@block
def _register(clock: Clock, load: Wire, wire: Wire, value: Wire) -> Instances:
    @always(clock.clk.posedge)
    def hold() -> None:
        if load:
            value.next = wire

    return (hold,)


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
    (SOURCE, NUMBER), NUMBER_BITS, LOW = at, number_bits, min(wire.min or 0, 0)
    HIGH = LOW + (1 << len(wire))

    @always_seq(clock.clk.posedge, clock.rst)
    def show() -> None:
        value = modbv(0, min=LOW, max=HIGH)
        if showing and source == SOURCE and row[NUMBER_BITS:] == NUMBER:
            value[:] = total
            wire.next = value

    return (show,)
