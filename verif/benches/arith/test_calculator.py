"""A program with every operation, against the same sums in Python."""

import cocotb
from cocotb.triggers import FallingEdge

from vitalvote.hdl.arith.calculator import Console, calculator
from vitalvote.hdl.arith.program import FIRST_FLAG, NEGATIVE, Input, Program
from vitalvote.hdl.part import Part
from vitalvote.hdl.signals import Clock, flag, flags, unsigned
from vitalvote.verif.benches.bench import seeded
from vitalvote.verif.benches.driver import cycle, powered_up

BLOCK, BITS = "calculator", 20
INPUTS = ("start", "conditions0", "conditions1", "console_given", "page")
X, Y = Input(1), Input(14)
BUSY, FORGET = FIRST_FLAG, FIRST_FLAG + 1
TOTAL, QUARTER, SAME, LESS, OTHER, COUNT, PAGED, AGAIN = range(1, 9)
STEP = -8191  # the constant that is farthest from zero


def program():
    p = Program()
    x, y, total, left = p.words(4)
    (kept,) = p.paged_words(1)
    p.copy(0, total)
    p.begin()
    p.copy(X, x)
    p.copy(Y, y)
    p.increase(total, x)
    p.add(p.constant(STEP))
    p.store(total)
    p.emit(TOTAL)
    p.minus(x, y)
    p.shift(2)
    p.emit(QUARTER)
    for branch, action in ((p.same, SAME), (p.under, LESS), (p.differing, OTHER)):
        with branch(x, y):
            p.load(y)
            p.emit(action)
    p.copy(2, left)
    with p.until(NEGATIVE):
        p.increase(left, -1)
        p.emit(COUNT)
    with p.when(FORGET):
        p.copy(0, kept)
    p.increase(kept, y)
    p.emit(PAGED)
    p.rest()
    p.wait_for(BUSY)
    p.load(x)
    p.emit(AGAIN)
    p.stop()
    return p


def wrapped(value):
    return (value + 2 ** (BITS - 1)) % 2**BITS - 2 ** (BITS - 1)


async def run(dut, x=0, y=0, wait=0):
    """What is emitted from a start to the next stop. The flag BUSY rises after `wait` cycles."""
    emitted = []
    await cycle(dut, start=1)
    for count in range(200):
        if dut.done.value:
            assert count >= wait
            return emitted
        dut.conditions0.value = int(count >= wait)
        wanted = dut.console_wanted.value
        dut.console_given.value = {X.number: x, Y.number: y}.get(int(wanted), -1)
        if action := int(dut.console_action.value):
            emitted.append((action, dut.console_result.value.to_signed()))
        await FallingEdge(dut.clk)
    raise AssertionError("done never came")


async def rounds(dut, count):
    random, total, pages = seeded(), 0, {}
    edges = [0, 1, -1, 2 ** (BITS - 1) - 1, -(2 ** (BITS - 1))]
    for _ in range(count):
        x, y = map(int, random.choice([*edges, *random.integers(edges[4], edges[3], 3)], 2))
        dut.page.value = page = int(random.integers(4))
        dut.conditions1.value = forget = int(page not in pages or random.random() < 0.1)
        total, difference = wrapped(total + x + STEP), wrapped(x - y)
        pages[page] = wrapped(y + (0 if forget else pages[page]))
        branches = {SAME: x == y, LESS: difference < 0, OTHER: x != y}
        assert await run(dut, x, y) == [
            (TOTAL, total),
            (QUARTER, difference >> 2),
            *((action, y) for action, taken in branches.items() if taken),
            *((COUNT, left) for left in (1, 0, -1)),
            (PAGED, pages[page]),
        ]
        assert await run(dut, wait=int(random.integers(20))) == [(AGAIN, x)]
        assert not dut.corrupt.value


@cocotb.test()
async def every_operation_gives_what_python_does(dut):
    await powered_up(dut, *INPUTS)
    await rounds(dut, 150)


@cocotb.test()
@cocotb.parametrize(cut=[0, 5, 17, 40])
async def a_reset_in_mid_program_starts_it_afresh(dut, cut):
    await powered_up(dut, *INPUTS)
    await rounds(dut, 2)
    await cycle(dut, start=1)
    for _ in range(cut):
        await cycle(dut)
    await cycle(dut, rst=1)
    await rounds(dut, 3)


@cocotb.test()
@cocotb.parametrize(bit=[0, BITS - 1, BITS])
async def a_flipped_bit_of_a_variable_is_flagged_until_reset(dut, bit):
    await powered_up(dut, *INPUTS)
    await rounds(dut, 1)
    total = dut.ram[2]
    total.value = total.value.to_unsigned() ^ 1 << bit
    for _ in range(4):
        await run(dut)
        assert dut.corrupt.value
    await cycle(dut, rst=1)
    await rounds(dut, 1)


def test_calculator(simulate_part):
    ports = {"clock": Clock(), "conditions": flags(2), "console": Console(BITS)}
    ports |= {"start": flag(), "done": flag(), "corrupt": flag(), "page": unsigned(2)}
    simulate_part(Part(calculator, ports, {"program": program()}))
