"""The data path of `processor`."""

from myhdl import always_comb, always_seq, block, concat, intbv, modbv

from ..signals import Clock, Instances, Wire, counter, flag, unsigned
from .instructions import ADD, AND, DIVIDE, INPUT, LOAD, LONG_SHIFT, MULTIPLY, SHIFT, SUBTRACT, Size


class Operands:
    """Of the row in hand. `flagged` is its flag, and `given` the input that it names."""

    def __init__(self, operation: Wire, bits: int) -> None:
        self.operation, self.flagged = operation, flag()
        self.value, self.given = unsigned(bits), unsigned(bits)


@block
def accumulator(
    clock: Clock, executing: Wire, row: Operands, total: Wire, dividing: Wire | None, *, size: Size
) -> Instances:
    """A large one has a product a cycle late, and a quotient a cycle after `dividing` falls."""
    BITS, operation, result = size.bits, row.operation, unsigned(size.bits)
    LEFT_BITS, RIGHT_BITS = size.factor_bits
    LEFT, RIGHT, TOP = 1 << LEFT_BITS - 1, 1 << RIGHT_BITS - 1, BITS - 1

    @always_comb
    def add() -> None:
        """Every result but a product goes through the adder, which is smaller than choosing."""
        kept = modbv(0)[BITS:]
        added = modbv(0)[BITS:]
        carried = modbv(0)[BITS + 1 :]
        if operation == ADD or operation == SUBTRACT:
            kept[:] = total
        elif operation == AND:
            kept[:] = total & row.value
        elif operation == SHIFT and row.flagged:
            kept[:] = total[BITS:LONG_SHIFT].signed()
        elif operation == SHIFT:
            kept[:] = total[BITS:1].signed()
        if operation == LOAD or operation == ADD:
            added[:] = row.value
        elif operation == SUBTRACT:
            added[:] = ~row.value
        elif operation == INPUT:
            added[:] = row.given
        carried[:] = concat(kept, True) + concat(added, bool(operation == SUBTRACT))
        result.next = carried[:1]

    if dividing is None:

        @always_seq(clock.clk.posedge, clock.rst)
        def execute() -> None:
            product = modbv(0)[BITS:]
            left = intbv(0, min=-LEFT, max=LEFT)
            right = intbv(0, min=-RIGHT, max=RIGHT)
            if executing and operation == MULTIPLY:
                left[:] = total[LEFT_BITS:].signed()
                right[:] = row.value[RIGHT_BITS:].signed()
                product[:] = left * right
                total.next = product
            elif executing and operation <= INPUT:
                total.next = result

        return add, execute

    held, remainder, steps, multiplying = unsigned(BITS), unsigned(TOP), counter(BITS), flag()

    @always_comb
    def finish() -> None:
        dividing.next = steps > 1

    @always_seq(clock.clk.posedge, clock.rst)
    def execute_large() -> None:
        product = modbv(0)[BITS:]
        trial = modbv(0)[BITS + 1 :]
        left = intbv(0, min=-LEFT, max=LEFT)
        right = intbv(0, min=-RIGHT, max=RIGHT)
        multiplying.next = executing and operation == MULTIPLY
        if executing:
            held.next = row.value
            remainder.next = 0
            if operation == DIVIDE:
                steps.next = BITS
            elif operation <= INPUT and operation != MULTIPLY:
                total.next = result
        elif multiplying:
            left[:] = total.signed()
            right[:] = held[RIGHT_BITS:].signed()
            product[:] = left * right
            total.next = product
        elif steps != 0:
            trial[:] = concat(remainder, total[TOP]) - held
            remainder.next = (
                concat(remainder[TOP - 1 :], total[TOP]) if trial[BITS] else trial[TOP:]
            )
            total.next = concat(total[TOP:], not trial[BITS])
            steps.next = steps - 1

    return add, finish, execute_large
