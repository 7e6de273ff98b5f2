"""The cocotb driver. Every block takes a step for each request, and pulses `done` after it."""

import re
from functools import reduce
from operator import getitem

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge, First, RisingEdge, Timer
from cocotb.utils import get_sim_time

from vitalvote.verif.benches.launch import benched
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
    """Drives on the falling edge, and reads on the falling edge after `done` rises."""

    def __init__(self, dut, block):
        self.dut, self.module = dut, benched(block)
        self.request = dut[self.module.request]
        self.inputs = [(dut[port.name], (1 << port.bits) - 1) for port in self.module.inputs]
        self.outputs = [(dut[port.name], port) for port in self.module.outputs]
        self.driven = [None] * len(self.inputs)
        self.falling, self.done = FallingEdge(dut.clk), RisingEdge(dut.done)
        self.request.value = 0
        self.drive([0] * len(self.inputs))
        Clock(dut.clk, PERIOD_NS, "ns", impl="gpi").start(start_high=False)

    def drive(self, row):
        for (wire, mask), value, before in zip(self.inputs, row, self.driven, strict=True):
            if value != before:
                wire.value = value & mask
        self.driven = row

    def read(self):
        """An X or a Z in any output is an error."""
        row = []
        for wire, port in self.outputs:
            value = int(str(wire.value), 2)
            row.append(value - (value >> port.bits - 1 << port.bits) * port.signed)
        return row

    async def reset(self):
        """One cycle long, which must be enough."""
        self.dut.rst.value = 1
        await ClockCycles(self.dut.clk, 1)
        await self.falling
        self.dut.rst.value = 0
        await self.falling

    async def begin(self, row):
        self.drive(row)
        self.request.value = 1
        await self.falling
        self.request.value = 0

    async def step(self, row):
        began = get_sim_time("ns")
        await self.begin(row)
        if not self.dut.done.value:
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
        await ClockCycles(self.dut.clk, int(random.integers(1, 9)), FallingEdge)

    async def run(self, table, *, steps=None, gaps=None):
        """Port codes in, port codes out, with `cycles`. `gaps` is a random generator."""
        results = []
        for row in rows_of(table, self.module.inputs)[:steps]:
            results.append(await self.step(row))
            if gaps and gaps.random() < 0.3:
                await self.idle(gaps)
        names = [port.name for port in self.module.outputs] + ["cycles"]
        return dict(zip(names, np.array(results).T, strict=True))
