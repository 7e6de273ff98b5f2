"""Further tests that the benches of the voting and alarm blocks share."""

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles, FallingEdge

from vitalvote.verif.benches.bench import seeded
from vitalvote.verif.benches.driver import Driver, rows_of
from vitalvote.verif.benches.under_test import SEED


def holding_test(bench, at_reset=None, *, steps=150, following=()):
    """`at_reset` has the outputs that reset does not clear. Those `following` an input may move."""

    @cocotb.test(name="outputs_hold_from_reset_and_between_steps")
    async def holds(dut):
        driver, random = Driver(dut, bench.block), seeded(SEED)
        names = [port.name for port in driver.module.outputs]

        async def rest(want):
            for _ in range(2):
                got = dict(zip(names, driver.read(), strict=True))
                assert not dut.done.value
                assert all(got[name] == want[name] for name in names if name not in following), got
                await driver.idle(random)

        await driver.reset()
        for cycle in range(bench.most_cycles + 2):
            dut.rst.value = int(cycle == 0)
            await ClockCycles(dut.clk, 1, FallingEdge)
            assert not dut.done.value, "done came with no start"
        await rest(dict.fromkeys(names, 0) | (at_reset or {}))
        for row in rows_of(bench.codes(bench.stimulus()), driver.module.inputs)[:steps]:
            await rest(dict(zip(names, await driver.step(row), strict=False)))

    return holds


def fresh_starts_test(bench, starts=12, steps=16):
    """What a block remembers from reset shows only in its first steps, so take many of those."""

    @cocotb.test(name="first_steps_after_reset")
    async def fresh(dut):
        driver, inputs = Driver(dut, bench.block), bench.stimulus()
        table = dict(zip(inputs, np.broadcast_arrays(*inputs.values()), strict=True))
        for first in seeded().integers(len(next(iter(table.values()))), size=starts):
            turned = {name: np.roll(values, -first) for name, values in table.items()}
            await bench.verify(dut, turned, driver, steps=steps)

    return fresh
