"""`processor` with a whole run in one cycle: for no FPGA, but quick to simulate."""

from collections.abc import Iterator, Sequence
from typing import Any

from myhdl import block, instance, intbv, modbv

from ..io.wiring import link, tie
from ..signals import Clock, Instances, Wire, flag, inline, signed
from . import instructions as isa
from .instructions import Code


@inline
@block
def processor_loop(
    clock: Clock,
    start: Wire,
    given: list[Wire],
    outputs: Sequence[list[Wire]],
    done: Wire,
    corrupt: Wire,
    *,
    code: Code,
) -> Instances:
    """It has no checks of its own."""
    ROWS, COUNT, ENTRY, SOURCES = code.rows, len(code.rows), code.entry, len(outputs)
    BITS, PAGE, INPUTS, OUTPUTS = (
        len(given[0]),
        1 << code.address_bits,
        len(given) // SOURCES,
        len(outputs[0]),
    )
    ROW_BITS, ARGUMENT_BITS, FACTOR_BITS = isa.ROW_BITS, isa.ARGUMENT_BITS, isa.FACTOR_BITS
    LOAD, ADD, SUBTRACT, AND, MULTIPLY = isa.LOAD, isa.ADD, isa.SUBTRACT, isa.AND, isa.MULTIPLY
    INDEX, STORE, SHIFT, INPUT, OUTPUT = isa.INDEX, isa.STORE, isa.SHIFT, isa.INPUT, isa.OUTPUT
    CLEAR, JUMP, IF_NEGATIVE, IF_ZERO = isa.CLEAR, isa.JUMP, isa.IF_NEGATIVE, isa.IF_ZERO
    SIGN, SPAN, FACTOR_SPAN, LONG_SHIFT = (
        BITS - 1,
        1 << BITS - 1,
        1 << FACTOR_BITS - 1,
        isa.LONG_SHIFT,
    )
    WORDS, RESULTS = SOURCES * PAGE, SOURCES * OUTPUTS
    results, running, fresh = [signed(BITS) for _ in range(RESULTS)], flag(), flag(reset=True)
    clk, rst = clock.clk, clock.rst

    @instance
    def run() -> Iterator[Any]:
        rom = [intbv(0)[ROW_BITS:] for _ in range(COUNT)]
        ram = [modbv(0)[BITS:] for _ in range(WORDS)]
        shown = [modbv(0)[BITS:] for _ in range(RESULTS)]
        row = intbv(0)[ROW_BITS:]
        operation = intbv(0)[4:]
        total = modbv(0, min=-SPAN, max=SPAN)
        operand = modbv(0, min=-SPAN, max=SPAN)
        left = intbv(0, min=-FACTOR_SPAN, max=FACTOR_SPAN)
        right = intbv(0, min=-FACTOR_SPAN, max=FACTOR_SPAN)
        while True:
            yield clk.posedge
            running.next = start and not rst
            done.next = running and not rst
            if rst:
                fresh.next = True
                for n in range(RESULTS):
                    shown[n][:] = 0
                    results[n].next = 0
            elif running:
                if fresh:
                    for n in range(COUNT):  # Icarus is slow to look up a `case`
                        row[:] = ROWS[n]
                        rom[n][:] = row
                    for n in range(RESULTS):
                        shown[n][:] = 0
                for source in range(SOURCES):
                    pc = ENTRY
                    if fresh:
                        pc = 0
                    index = 0
                    total[:] = 0
                    while pc >= 0:
                        row[:] = rom[pc]
                        pc += 1
                        operation[:] = row[: ARGUMENT_BITS + 1]
                        argument = int(row[ARGUMENT_BITS:])
                        address = source * PAGE + ((argument + index) & PAGE - 1)
                        index = 0
                        if row[ARGUMENT_BITS]:
                            operand[:] = row[ARGUMENT_BITS:].signed()
                        else:
                            operand[:] = ram[address]
                        if operation == LOAD:
                            total[:] = operand
                        elif operation == ADD:
                            total[:] = total + operand
                        elif operation == SUBTRACT:
                            total[:] = total - operand
                        elif operation == AND:
                            total[:] = total & operand
                        elif operation == MULTIPLY:
                            left[:] = total
                            right[:] = operand
                            total[:] = left * right
                        elif operation == INDEX:
                            index = int(operand)
                        elif operation == STORE:
                            ram[address][:] = total
                        elif operation == SHIFT:
                            if row[ARGUMENT_BITS]:
                                total[:] = total >> LONG_SHIFT
                            else:
                                total[:] = total >> 1
                        elif operation == INPUT:
                            total[:] = given[source * INPUTS + argument]
                        elif operation == OUTPUT:
                            shown[source * OUTPUTS + argument][:] = total
                        elif operation == CLEAR:
                            for n in range(PAGE):
                                ram[source * PAGE + n][:] = 0
                        elif operation == JUMP:
                            pc = argument
                        elif operation == IF_NEGATIVE:
                            if total[SIGN] != row[ARGUMENT_BITS]:
                                pc = argument
                        elif operation == IF_ZERO:
                            if (total == 0) != row[ARGUMENT_BITS]:
                                pc = argument
                        else:
                            pc = -1
                fresh.next = False
                for n in range(RESULTS):
                    total[:] = shown[n]
                    results[n].next = total

    wires = [wire for own in outputs for wire in own]
    return run, tie(corrupt, 0), [link(*pair) for pair in zip(results, wires, strict=True)]
