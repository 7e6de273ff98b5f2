"""Random sums of products, up to five digits long, against Python's integers."""

import cocotb

from vitalvote.hdl.arith import microcode as code
from vitalvote.hdl.arith.microcode import Assembler, Number, Product
from vitalvote.hdl.arith.wide_mac import wide_mac
from vitalvote.hdl.part import Part
from vitalvote.hdl.signals import Clock, flag, unsigned
from vitalvote.verif.benches.bench import seeded
from vitalvote.verif.benches.driver import cycle, powered_up

BLOCK = "wide_mac"
INPUTS, MOST, SIGN = 4, 2**15 - 1, code.FIRST_FREE_ACTION
WIDTHS = {"row": code.ROW_BITS, "value": code.WORD_BITS - 1, "slot": 2}
WIDTHS |= {"action": code.ACTION_BITS, "argument": code.ADDRESS_BITS}


def calculation(random, given):
    """The rows, the value of each number, and whether each tested sum is negative."""
    assembler, signs = Assembler(INPUTS), []
    values = {Number(address, MOST): value for address, value in enumerate(given)}
    for address in range(INPUTS):
        assembler.act(random.choice([code.STORE_INPUT, code.STORE_SLOT]), address, address)

    def product():
        short = [number for number in values if number.digits <= 2]
        a, b = (short[at] for at in random.integers(len(short), size=2))
        b = b if random.random() < 0.5 else int(random.choice([-64, 63, *range(-3, 4)]))
        column = int(random.random() < 0.2)
        return Product(a, b, column), values[a] * values.get(b, b) << code.DIGIT_BITS * column

    for _ in range(12):
        products, terms = zip(*(product() for _ in range(random.integers(1, 4))), strict=True)
        values[assembler.store(*products)] = sum(terms)
        assembler.test(SIGN, *products)
        signs.append(sum(terms) < 0)
    return assembler.words(), values, signs


def stored(dut, number):
    words = [dut.ram[number.address + digit].value.to_signed() for digit in range(number.digits)]
    return sum(word << code.DIGIT_BITS * digit for digit, word in enumerate(words))


@cocotb.test()
@cocotb.parametrize(pauses=[0, 0.3])
async def sums_and_signs_are_exact(dut, pauses):
    random, negatives = seeded(), 0
    await powered_up(dut, "run", "row", "value", "slot")
    anything = random.integers(MOST, size=(20, INPUTS)).tolist()
    for given in ([MOST] * INPUTS, [0, 1, MOST, 2**14], *anything):
        signs = []
        rows, values, want = calculation(random, given)
        for row in map(int, rows):
            while random.random() < pauses:
                await cycle(dut, row=int(random.integers(1 << code.ROW_BITS)))
                assert dut.action.value == code.NOTHING
            if row >> code.ROW_BITS - code.ACTION_BITS == SIGN:
                signs.append(bool(dut.negative.value))
            await cycle(dut, run=1, row=row, value=given[row % INPUTS])
        assert signs == want
        assert {number: stored(dut, number) for number in values} == values
        negatives += sum(want)
    assert negatives > 20


@cocotb.test()
async def only_a_store_to_a_slot_adds_the_slot(dut):
    await powered_up(dut, "run", "row", "value", "slot")
    for action, value in ((code.STORE_INPUT, 11), (code.STORE_SLOT, 22)):
        await cycle(dut, run=1, row=code.Row(a=8, action=action).word, value=value, slot=3)
    assert (stored(dut, Number(8, MOST)), stored(dut, Number(11, MOST))) == (11, 22)


def test_wide_mac(simulate_part):
    ports = {name: unsigned(bits) for name, bits in WIDTHS.items()}
    simulate_part(Part(wide_mac, {"clock": Clock(), "run": flag(), "negative": flag(), **ports}))
