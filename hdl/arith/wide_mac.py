"""The data path that `microcode` drives: a RAM, one 16-bit multiplier and an accumulator."""

from myhdl import always, always_comb, always_seq, block, intbv

from ..signals import Clock, Instances, Wire, flags, signed, unsigned
from .microcode import (
    ACCUMULATOR_BITS,
    ADDRESS_BITS,
    DIGIT_BITS,
    FIRST_FREE_ACTION,
    STORE_INPUT,
    STORE_SLOT,
    STORE_TOP,
    WORD_BITS,
    Accumulate,
)


@block
def wide_mac(
    clock: Clock,
    run: Wire,
    row: Wire,
    value: Wire,
    slot: Wire,
    action: Wire,
    argument: Wire,
    negative: Wire,
) -> Instances:
    """Execute `row` in each cycle in which `run` is high.

    `action` and `argument` are the row's, for the block outside. STORE_INPUT writes the unsigned
    `value` at the row's address, and STORE_SLOT at that address plus `slot`.
    """
    A_TOP = 2 * ADDRESS_BITS
    ACCUMULATE_AT, ACTION_AT = A_TOP + 1, A_TOP + 3
    HOLD, ADD, CARRY = int(Accumulate.HOLD), int(Accumulate.ADD), int(Accumulate.CARRY)
    WORD, SIGN = 1 << WORD_BITS - 1, ACCUMULATOR_BITS - 1
    ram = [signed(WORD_BITS) for _ in range(1 << ADDRESS_BITS)]
    address, accumulate = unsigned(ADDRESS_BITS), unsigned(2)
    word, a, b, constant = signed(WORD_BITS), signed(WORD_BITS), signed(WORD_BITS), signed(7)
    product, total, carried = signed(2 * WORD_BITS), signed(SIGN + 1), signed(SIGN + 1)
    write, immediate = flags(2)

    @always_comb
    def decode() -> None:
        if run:
            action.next = row[:ACTION_AT]
            accumulate.next = row[ACTION_AT:ACCUMULATE_AT]
        else:
            action.next = 0
            accumulate.next = HOLD
        argument.next = row[ADDRESS_BITS:]

    @always_comb
    def choose_word() -> None:
        write.next = action != 0 and action < FIRST_FREE_ACTION
        if action == STORE_SLOT:
            address.next = row[A_TOP:ADDRESS_BITS] | slot
        else:
            address.next = row[A_TOP:ADDRESS_BITS]
        if action == STORE_INPUT or action == STORE_SLOT:
            word.next = value
        elif action == STORE_TOP:
            word.next = total[WORD_BITS:].signed()
        else:
            word.next = total[DIGIT_BITS:]

    @always(clock.clk.posedge)
    def fetch() -> None:
        if write:
            ram[address].next = word
        elif run:
            a.next = ram[address]
            b.next = ram[argument]

    @always(clock.clk.posedge)
    def multiply() -> None:
        factor = intbv(0, min=-WORD, max=WORD)
        if run:
            immediate.next = row[A_TOP]
            constant.next = row[ADDRESS_BITS:].signed()
            if immediate:
                factor[:] = constant
            else:
                factor[:] = b
            product.next = a * factor

    @always_comb
    def carry() -> None:
        negative.next = total[SIGN]
        if accumulate == ADD:
            carried.next = total
        elif accumulate == CARRY:
            carried.next = total >> DIGIT_BITS
        else:
            carried.next = 0

    @always_seq(clock.clk.posedge, clock.rst)
    def add() -> None:
        if accumulate != HOLD:
            total.next = carried + product

    return decode, choose_word, fetch, multiply, carry, add
