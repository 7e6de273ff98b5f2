"""The cocotb driver. Every block takes a step for each request, and pulses `done` after it."""

import re
from functools import reduce
from operator import getitem

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge, First, RisingEdge, Timer
from cocotb.utils import get_sim_time

from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.conversion.convert import benched
from vitalvote.verif.conversion.hierarchy import registers

PERIOD_NS = 10
LONGEST_STEP = 50_000  # cycles
ON_ICARUS = getattr(cocotb, "SIM_NAME", "").startswith("Icarus")


def rows_of(table, ports):
    """A tuple of port codes for each step. A scalar stands for a whole column."""
    table = np.broadcast_arrays(*(table[port.name] for port in ports))
    return list(
        zip(*(np.asarray(column).astype(np.int64).tolist() for column in table), strict=True)
    )


def inner_registers(dut, verilog, pattern):
    """The handles of the registers whose paths end so, as in `guard0.sound`."""
    paths = [x.path for x in registers(verilog) if re.search(f"(?:{pattern})$", ".".join(x.path))]
    assert paths, pattern
    return [reduce(getitem, path, dut) for path in paths]


async def powered_up(dut, *inputs):
    """For a bench that goes cycle by cycle. It returns on a falling edge, after a reset."""
    for name in inputs:
        dut[name].value = 0
    Clock(dut.clk, PERIOD_NS, "ns", impl="gpi").start(start_high=False)
    await ClockCycles(dut.clk, 1, FallingEdge)
    await cycle(dut, rst=1)


async def cycle(dut, **pulsed):
    """One cycle with these values, after which they are zero."""
    for name, value in pulsed.items():
        dut[name].value = value
    await FallingEdge(dut.clk)
    for name in pulsed:
        dut[name].value = 0


class Driver:
    """Drives on the falling edge, and reads on the falling edge after `done` rises.

    If `dut` is a design around the block, `ports` gives each of the block's ports that it has, with
    its name there. They must include the clock, the reset, the request and `done`.
    """

    def __init__(self, dut, block, ports=None):
        self.module = module = benched(block, words=WORDS)
        own = [port.name for way in ("input", "output") for port in module.ports(way)]
        if unknown := set(ports or ()) - set(own):
            raise ValueError(f"{block} has no port {min(unknown)}")
        pins = {name: dut[(ports or {}).get(name, name)] for name in ports or own}
        self.clk, self.rst, self.request = pins["clk"], pins["rst"], pins[module.request]
        self.given = [port for port in module.inputs if port.name in pins]
        self.inputs = [(pins[x.name], (1 << len(pins[x.name])) - 1) for x in self.given]
        self.outputs = [(pins[port.name], port) for port in module.outputs if port.name in pins]
        self.driven, self.finished = [None] * len(self.inputs), pins["done"]
        self.falling, self.done = FallingEdge(self.clk), RisingEdge(self.finished)
        self.request.value = 0
        self.drive([0] * len(self.inputs))
        Clock(self.clk, PERIOD_NS, "ns", impl="gpi").start(start_high=False)

    def drive(self, row):
        for (wire, mask), value, before in zip(self.inputs, row, self.driven, strict=True):
            if value != before:
                wire.value = value & mask
        self.driven = row

    def read(self):
        """An X or a Z in any output is an error."""
        row = []
        for wire, port in self.outputs:
            bits = str(wire.value)
            row.append(int(bits, 2) - (port.signed and bits[0] == "1") * (1 << len(bits)))
        return row

    async def reset(self):
        """One cycle long, which must be enough."""
        self.rst.value = 1
        await ClockCycles(self.clk, 1)
        await self.falling
        self.rst.value = 0
        await self.falling

    async def begin(self, row):
        self.drive(row)
        self.request.value = 1
        await self.falling
        self.request.value = 0

    async def step(self, row):
        began = get_sim_time("ns")
        await self.begin(row)
        if not self.finished.value:
            fired = await First(self.done, Timer(LONGEST_STEP * PERIOD_NS, "ns"))
            assert fired is self.done, "done never came"
            await self.falling
        result = [*self.read(), round((get_sim_time("ns") - began) / PERIOD_NS)]
        await self.falling
        return result

    async def idle(self, random):
        """A few cycles with no request, and rubbish on the inputs."""
        self.drive(
            [int(random.integers(mask, endpoint=True, dtype=np.uint64)) for _, mask in self.inputs]
        )
        await ClockCycles(self.clk, int(random.integers(1, 9)), FallingEdge)

    async def run(self, table, *, steps=None, gaps=None):
        """Port codes in, port codes out, with `cycles`. `gaps` is a random generator."""
        results = []
        for row in rows_of(table, self.given)[:steps]:
            results.append(await self.step(row))
            if gaps and gaps.random() < 0.3:
                await self.idle(gaps)
        names = [port.name for _, port in self.outputs] + ["cycles"]
        return dict(zip(names, np.array(results).T, strict=True))
