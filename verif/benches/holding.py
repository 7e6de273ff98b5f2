"""A test for the blocks whose outputs are read long after their `done`."""

import cocotb
from cocotb.triggers import ClockCycles, FallingEdge

from vitalvote.verif.benches.bench import seeded
from vitalvote.verif.benches.driver import Driver, rows_of


def holding_test(bench, at_reset=None, *, steps=150, following=()):
    """`at_reset` has the outputs that reset does not clear. Those `following` an input may move."""

    @cocotb.test(name="outputs_hold_from_reset_and_between_steps")
    async def holds(dut):
        driver, random = Driver(dut, bench.block), seeded()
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
