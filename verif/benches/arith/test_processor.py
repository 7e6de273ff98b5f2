"""A program with every construct, on two sources and in each size, against Python itself."""

import os

import cocotb
import pytest
from cocotb.triggers import FallingEdge
from myhdl import block

from vitalvote.hdl.arith.compiler import State, compiled
from vitalvote.hdl.arith.delay_line import DelayLine
from vitalvote.hdl.arith.instructions import Size
from vitalvote.hdl.arith.logarithm import log2
from vitalvote.hdl.arith.moving_sum import MovingSum
from vitalvote.hdl.arith.processor import most_cycles, processor
from vitalvote.hdl.part import Part
from vitalvote.hdl.signals import Clock, flag, signed
from vitalvote.verif.benches.bench import seeded
from vitalvote.verif.benches.driver import cycle, powered_up

VERIFIES = ("SM-11",)
BLOCK, BITS = "processor", 28
SIZES = {
    "small": Size(BITS),
    "overlapped": Size(BITS, False, True),
    "large": Size(BITS, True, True),
}
SIZE = SIZES[os.environ.get("SIZE", "small")]
INPUTS, OUTPUTS = ("x", "y"), ("total", "mixed", "tests", "logged", "more")
PORTS = [f"ports{source}_{name}" for source in "01" for name in INPUTS]
PRIMES = 2, 3, 5, 7919


class Ports:
    def __init__(self):
        self.x, self.y = signed(16), signed(16)
        self.total, self.mixed, self.tests, self.logged, self.more = (signed(BITS) for _ in OUTPUTS)


class Example(State):
    def __init__(self, ports, large=SIZE.large):
        self.DIVIDES, self.TWO = large, ((DelayLine(2), 3), (DelayLine(4), -5))
        self.ports, self.sum, self.line, self.LARGE = ports, MovingSum(5), DelayLine(3), -3_000_001
        self.table, self.turn, self.tests = [7] * 6, True, 0

    def step(self):
        PORTS = self.ports
        x = PORTS.x + 0
        y = PORTS.y + 0
        self.sum.add(PORTS.x + self.line.exchange(y))
        PORTS.total.next = self.sum.total + self.LARGE
        mixed = (x >> 4) * (y >> 3) - (~x & 0x5A5A) + max(x, y) - min(-y, 2000)
        for n in range(5):
            self.table[n + 1] += self.table[n] & 15
            if self.table[n] > (x & 255):
                break
        self.table[x & 3] = y & 127
        self.turn = not self.turn
        PORTS.mixed.next = mixed + self.table[5] if self.turn else self.table[y & 3] - mixed
        self.tests = 0
        self.note(x < y)
        self.note(x <= y)
        self.note(x > y or y == 0)
        self.note(x >= y and x != 1)
        self.note(not (x > 0 or y <= -1) or (self.turn and y >= 1))
        PORTS.tests.next = self.tests
        PORTS.logged.next = log2(max(mixed, 1), 0, 8)
        more = (x and y) + (x > 5 and y) + (x or 9) + (y < 0 or x) + (x == y) + (not y) + (x != 1)
        for LINE, WEIGHT in self.TWO:
            more += WEIGHT * PRIMES[y & 3]
            more -= LINE.exchange(abs(x) | 0x1041) + (y << 3 | x)
        if self.DIVIDES:
            more += ((abs(x) << 9) + 77) // (abs(y) + 1) + (x << 6) * -21
        PORTS.more.next = more

    def note(self, holds):
        self.tests += self.tests
        if not holds:
            return
        self.tests += 1


def in_python(example, x, y):
    example.ports.x, example.ports.y = x, y
    example.step()
    return [int(getattr(example.ports, name).next) for name in OUTPUTS]


async def run(dut):
    """The cycles that it took, and whether `corrupt` pulsed."""
    await cycle(dut, start=1)
    corrupt = False
    for count in range(1, 8000):
        corrupt |= bool(dut.corrupt.value)
        if dut.done.value:
            await FallingEdge(dut.clk)
            return count, corrupt
        await FallingEdge(dut.clk)
    raise AssertionError("done never came")


async def rounds(dut, count):
    """From the first values of the variables."""
    random, examples = seeded(), [Example(Ports()) for _ in "01"]
    most = most_cycles([Example(Ports()).step for _ in "01"], SIZE)
    for _ in range(count):
        values = random.choice([0, 1, -1, 32767, -32768, *random.integers(-32768, 32767, 4)], 4)
        for port, value in zip(PORTS, values.tolist(), strict=True):
            dut[port].value = value
        cycles, corrupt = await run(dut)
        assert cycles <= most and not corrupt
        for n, example in enumerate(examples):
            got = [dut[f"ports{n}_{name}"].value.to_signed() for name in OUTPUTS]
            assert got == in_python(example, *values[2 * n :][:2].tolist())


@cocotb.test()
async def every_construct_gives_what_python_does(dut):
    await powered_up(dut, "start", *PORTS)
    await rounds(dut, 60)


@cocotb.test()
@cocotb.parametrize(cut=[0, 5, 400, 900])
async def a_reset_in_mid_program_starts_it_afresh(dut, cut):
    await powered_up(dut, "start", *PORTS)
    await rounds(dut, 2)
    await cycle(dut, start=1)
    for _ in range(cut):
        await cycle(dut)
    await cycle(dut, rst=1)
    await rounds(dut, 3)


@cocotb.test()
@cocotb.parametrize(bit=[0, BITS - 1, BITS])
async def a_flipped_bit_is_flagged_and_the_next_run_starts_afresh(dut, bit):
    await powered_up(dut, "start", *PORTS)
    await rounds(dut, 2)
    if hasattr(dut.processor0, "machine_ram"):  # the wide one has no checks
        for word in dut.processor0.machine_ram:
            word.value = word.value.to_unsigned() ^ 1 << bit
        assert (await run(dut))[1]
        await rounds(dut, 3)
    else:
        assert (await run(dut))[0] < 3


@block
def two_sources(clock, start, done, corrupt, ports, *, size, wide):
    programs, wires = (
        [Example(each, size.large).step for each in ports],
        (clock, start, done, corrupt),
    )
    return (processor(*wires, programs=programs, size=size, wide=wide),)


@pytest.mark.parametrize(("size", "wide"), [*((size, False) for size in SIZES), ("large", True)])
def test_processor(simulate_part, monkeypatch, size, wide):
    monkeypatch.setenv("SIZE", size)
    ports = {"clock": Clock(), "start": flag(), "done": flag(), "corrupt": flag()}
    part = Part(
        two_sources, ports | {"ports": [Ports(), Ports()]}, {"size": SIZES[size], "wide": wide}
    )
    simulate_part(part, label=f".{size}" + ".wide" * wide)


def unbounded():
    x = 1
    while x:
        x += 1


def divides():
    x = 1
    x //= 3


def compares_three():
    x = 1
    x = 0 < x < 2


def loops_on_a_variable():
    x = 1
    for _ in range(x):
        x = 2


@pytest.mark.parametrize("program", [unbounded, divides, compares_three, loops_on_a_variable])
def test_what_the_processor_cannot_run_is_refused(program):
    with pytest.raises(ValueError, match=r"cannot run this|constant number of times"):
        compiled(program, Size(BITS))
