"""What every bench shares: a comparison with the golden model, and the standard tests."""

from collections.abc import Callable
from dataclasses import dataclass, field

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles, FallingEdge

from vitalvote.hdl.arith.calculator import CALCULATOR
from vitalvote.hdl.arith.processor import most_cycles
from vitalvote.hdl.parts import part
from vitalvote.verif.benches.driver import ON_ICARUS, Driver, rows_of
from vitalvote.verif.benches.under_test import SEED, WORDS
from vitalvote.verif.golden_vectors import beats_may_move
from vitalvote.verif.replay.columns import to_codes, to_units

# The golden model has no faults of its own, so these outputs must stay low.
FAULT_FLAGS = ("differs", "corrupt", "miscalculated", "safety_failed", "safety_causes")


def long_test(test):
    """A test that would take Icarus minutes. Verilator runs it."""
    return None if ON_ICARUS else cocotb.test()(test)


def seeded(seed=0):
    return np.random.default_rng(seed)


def full_scale(q, steps, longest=40):
    """Runs of the most negative and the most positive value."""
    runs = seeded().integers(1, longest, steps)
    return np.repeat(np.resize(q.values([q.highest, q.lowest]), steps), runs)[:steps]


def sticky(random, steps, share=0.5, spell=6):
    """A flag that is true for `share` of the time, in spells of about `spell` steps."""
    return np.repeat(random.random(steps) < share, random.geometric(1 / spell, steps))[:steps]


def row_by_row(table, prefix, kind):
    """The golden model's named tuple for each row of a group of columns."""
    return list(map(kind, *(table[f"{prefix}_{name}"].tolist() for name in kind._fields)))


@dataclass
class Bench:
    """Tables are in physical units. The golden model gives NaN where an output may be anything."""

    block: str
    stimulus: Callable  # () -> inputs
    golden: Callable  # inputs -> outputs
    most_cycles: int = 0  # as the block's docstring states; a calculator's comes from its program
    budgets: dict = field(default_factory=dict)  # by output; any other must be exact
    formats: dict = field(default_factory=dict)  # where a port's name does not give its format
    short: int = 600  # steps in the tests that need no more
    detected: tuple = ()  # groups of outputs that words shorter than the defaults may move

    def __post_init__(self):
        if not self.most_cycles:
            program = part(self.block, WORDS).options["program"]
            self.most_cycles = most_cycles([program], CALCULATOR)

    def codes(self, inputs):
        if "health_missing" in inputs:
            inputs = {"health_corrupt": 0} | inputs  # the golden model loses no bits
        arrays = np.broadcast_arrays(*inputs.values())
        return to_codes(dict(zip(inputs, arrays, strict=True)), WORDS, **self.formats)

    async def verify(self, dut, inputs, driver=None, *, counted=(), **how):
        """Reset, run, and compare with the golden model. Returns the outputs.

        Events in a `counted` group may come at other times, but as many must come.
        """
        driver = driver or Driver(dut, self.block)
        await driver.reset()
        codes = self.codes(inputs)
        got = to_units(await driver.run(codes, **how), WORDS, **self.formats)
        want = self.golden(to_units(codes, WORDS, **self.formats))
        counted = {*counted, *self.detected * beats_may_move(WORDS)}
        for group in counted:
            assert (
                f"{group}_found" not in got
                or got[f"{group}_found"].sum() == want[f"{group}_found"][: len(got["cycles"])].sum()
            )
            want |= {name: [np.nan] for name in want if name.startswith(f"{group}_")}
        self.compare(want, got)
        return got

    def compare(self, want, got):
        assert got["cycles"].max() <= self.most_cycles
        want = {name: [0] for name in got if name.endswith(FAULT_FLAGS)} | want
        assert set(want) == set(got) - {"cycles"}
        for name, values in want.items():
            expected = np.asarray(values, dtype=float)[: len(got[name])]
            wrong = np.flatnonzero(np.abs(got[name] - expected) > self.budgets.get(name, 0))
            assert not len(wrong), (
                f"{name} is {got[name][wrong[0]]} at step {wrong[0]}, not {expected[wrong[0]]} "
                f"({len(wrong)} of {len(expected)} steps are wrong)"
            )

    def standard_tests(self):
        @cocotb.test(name="matches_golden_model")
        async def matches(dut):
            await self.verify(dut, self.stimulus())

        @cocotb.test(name="gaps_between_steps")
        async def gaps(dut):
            await self.verify(dut, self.stimulus(), steps=self.short, gaps=seeded(SEED))

        @cocotb.test(name="reset_in_mid_operation")
        async def reset(dut):
            """Cut the slowest step short, at several points. Nothing of the past may be left."""
            driver, inputs = Driver(dut, self.block), self.stimulus()
            rows = rows_of(self.codes(inputs), driver.module.inputs)
            cycles = (await self.verify(dut, inputs, driver, steps=self.short))["cycles"]
            slowest = len(cycles) - 1 - int(cycles[::-1].argmax())
            for cut in sorted({0, (cycles.max() // 2 + SEED) % cycles.max()}):
                await driver.reset()
                for row in rows[:slowest]:
                    await driver.step(row)
                await driver.begin(rows[slowest])
                if cut:
                    await ClockCycles(dut.clk, int(cut), FallingEdge)
                await self.verify(dut, inputs, driver, steps=self.short)

        return matches, gaps, reset
