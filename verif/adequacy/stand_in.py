"""A bench's own cocotb tests, run on a compiled model with a stand-in for the cocotb driver.

Every stimulus, golden model and assertion is the bench's. Only the simulator's loop is replaced,
and what does not depend on the Verilog is worked out once.
"""

import copy
import inspect
import sys
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest import mock

import numpy as np

from ...golden.spec.errors import VitalvoteError
from ..replay.columns import Columns
from .model import Model

BENCHES = Path(__file__).parents[1] / "benches"
PACKAGE = f"{__name__.rsplit('.', 2)[0]}.benches"


class Dut:
    """As much of cocotb's handle as the benches use."""

    def __init__(self, model: Model) -> None:
        self.model, self.rst = model, SimpleNamespace(value=0)
        self.clk = self.done = self

    @property
    def value(self) -> bool:
        return self.model.done


class Driver:
    """The interface and the timing of the benches' `Driver`."""

    def __init__(self, dut: Dut, block: str) -> None:
        self.dut, self.module, self.model = dut, dut.model.module, dut.model
        self.drive, self.read = self.model.drive, self.model.read
        self.ports = self.module.inputs
        self.drive([0] * len(self.ports))

    async def reset(self) -> None:
        self.model.cycles(1, rst=True)
        self.model.cycles(1)

    async def begin(self, row: Sequence[int]) -> None:
        self.drive(row)
        self.model.cycles(1, request=True)

    async def step(self, row: Sequence[int]) -> list[int]:
        return self.model.run(np.array(row)[:, None])[:, 0].tolist()

    async def idle(self, random: np.random.Generator) -> None:
        self.drive([int(random.integers(1 << min(port.bits, 63))) for port in self.ports])
        self.model.cycles(int(random.integers(1, 9)))

    async def run(self, table: Columns, *, steps: int | None = None, gaps: Any = None) -> Columns:
        arrays = np.broadcast_arrays(*(table[port.name] for port in self.ports))
        given = np.array([column[:steps] for column in arrays], np.int64)
        pieces, first = [], 0
        for step in range(given.shape[1]) if gaps else ():
            if gaps.random() < 0.3:
                pieces.append(self.model.run(given[:, first : step + 1]))
                first = step + 1
                await self.idle(gaps)
        got = np.hstack([*pieces, self.model.run(given[:, first:])])
        return dict(zip([*(port.name for port in self.module.outputs), "cycles"], got, strict=True))


async def _clock_cycles(dut: Dut, count: int, *edge: Any) -> None:
    dut.model.cycles(count, rst=dut.rst.value)


def _remembered(function: Callable[..., Any]) -> Callable[..., Any]:
    """Tables are told apart by their contents. Each caller gets a copy of the answer."""
    answers: dict[str, Any] = {}

    def summary(value: Any) -> Any:
        if not isinstance(value, Mapping):
            return value
        return [(name, zlib.crc32(np.asarray(v).tobytes())) for name, v in value.items()]

    def recall(*given: Any, **named: Any) -> Any:
        key = repr(([summary(value) for value in given], named))
        if key not in answers:
            answers[key] = function(*given, **named)
        return {name: copy.copy(values) for name, values in answers[key].items()}

    return recall


def bench_file(block: str) -> Path:
    for path in BENCHES.glob(f"*/test_{block}.py"):
        return path
    raise VitalvoteError(f"{block} has no bench in {BENCHES}")


def bench_of(block: str) -> Any:
    return import_module(f"{PACKAGE}.{bench_file(block).parent.name}.test_{block}")


@contextmanager
def bench_tests(block: str) -> Iterator[Callable[[Model], str | None]]:
    """Gives a function that runs the tests in order, and names the first that fails.

    A test that drives the pins itself, edge by edge, is left out.
    """
    bench = bench_of(block)
    makers = [value for value in vars(bench).values() if hasattr(value, "generate_tests")]
    tests = [test for maker in makers for test in maker.generate_tests()]
    tests = [test for test in tests if "FallingEdge(" not in inspect.getsource(test.func)]

    def first_failure(model: Model) -> str | None:
        for test in tests:
            try:
                test.func(Dut(model), **test.kwargs).send(None)
            except StopIteration:
                continue
            except (AssertionError, IndexError, ValueError) as error:
                return f"{test.name}: {str(error).strip()[:200]}"
            raise RuntimeError(f"{test.name} waits on a trigger that has no stand-in")
        return None

    with ExitStack() as patches:
        for name, module in list(sys.modules.items()):
            for key, stand_in in (("Driver", Driver), ("ClockCycles", _clock_cycles)):
                if name.startswith(PACKAGE) and hasattr(module, key):
                    patches.enter_context(mock.patch.object(module, key, stand_in))
        slow = [(bench.BENCH, name) for name in ("stimulus", "golden", "codes")]
        for owner, name in [*slow, *[(bench, "stimulus")] * hasattr(bench, "stimulus")]:
            patches.enter_context(mock.patch.object(owner, name, _remembered(getattr(owner, name))))
        yield first_failure
