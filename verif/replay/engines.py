"""A top run over whole signals, as Verilog or as the golden model, with results in one shape."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...golden.beats.intake import Samples
from ...golden.series import tick_flags
from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Flags, Ints
from ...golden.spec.settings import Settings
from ...golden.spec.telemetry import FRAME_OUTPUTS
from ...golden.spec.timing import FRAME_HZ
from ...golden.tops.controls import Controls
from ...golden.tops.core import core
from ...golden.tops.monitor import monitor
from ..conversion.convert import Module, simulated
from .columns import Columns, columns, to_codes, to_units
from .compiled import Simulation

CHUNK_FRAMES = 128 * FRAME_HZ
GOLDEN: dict[str, Callable[..., Any]] = {"core": core, "monitor": monitor}


class Outputs(NamedTuple):
    ticks: Columns  # a row a tick, in physical units
    events: dict[str, Columns]  # for each group with a `found` port, a row each time, with `frame`
    cycles: Ints | None = None  # how many frames took each number of clock cycles
    frames: Mapping[str, Any] = {}  # the outputs that a board sends with each frame, of one chunk


@dataclass(frozen=True)
class Inputs:
    samples: Mapping[str, Samples]  # by port group
    settings: Settings
    selection: Mapping[str, int] = field(default_factory=dict)
    controls: Controls | None = None  # for `monitor`
    pacer_pulse: Flags | None = None  # the frames in which a front end found one

    @property
    def frames(self) -> int:
        return len(next(iter(self.samples.values())).value)

    def arguments(self) -> dict[str, Any]:
        """As the golden model's tops take them."""
        given = {**self.samples, **self.selection, "settings": self.settings}
        given["pacer_pulse"] = self.pacer_pulse
        return given | ({"controls": self.controls} if self.controls else {})


def run_top(top: str, inputs: Inputs, engine: str) -> Outputs:
    if engine == "rtl":
        return run_verilog(simulated(top, inputs.settings.word_lengths), inputs)
    if engine == "golden":
        return _run_golden(top, inputs)
    raise VitalvoteError(f"the engine must be rtl or golden, not {engine!r}")


def _run_golden(top: str, inputs: Inputs) -> Outputs:
    groups = GOLDEN[top](**inputs.arguments())._asdict()
    ticks = columns(**{name: rows for name, rows in groups.items() if isinstance(rows, list)})
    frames = columns(**{name: rows for name, rows in groups.items() if not isinstance(rows, list)})
    events = _events(frames, 0)
    ticks |= _states(frames, events, tick_flags(inputs.frames))
    return Outputs(ticks, events, frames=_sent(frames))


def port_codes(inputs: Inputs) -> dict[str, Any]:
    """For each input port of the Verilog, a column or one value."""
    codes, words = columns(**inputs.samples), inputs.settings.word_lengths
    for name, values in (columns(**inputs.controls._asdict()) if inputs.controls else {}).items():
        codes |= to_codes({name: values}, words) if values.any() else {name: values}
    codes["pacer_pulse"] = np.asarray(0 if inputs.pacer_pulse is None else inputs.pacer_pulse)
    return {**codes, **inputs.settings.ports(), **inputs.selection}


def run_verilog(module: Module, inputs: Inputs) -> Outputs:
    return joined(stream_verilog(module, [inputs]))


def stream_verilog(module: Module, parts: Iterable[Inputs]) -> Iterator[Outputs]:
    """One run over inputs that follow each other, with its outputs a chunk at a time."""
    simulation, done = Simulation(module), 0
    for inputs in parts:
        codes, words = port_codes(inputs), inputs.settings.word_lengths
        for first in range(0, inputs.frames, CHUNK_FRAMES):
            span = slice(first, first + CHUNK_FRAMES)
            given = {n: c[span] if np.ndim(c) else c for n, c in codes.items()}
            frames = simulation.run(given)
            cycles, tick = np.bincount(frames.pop("cycles")), frames.pop("tick") != 0
            events = _events(frames, done + first)
            ticks = to_units(_states(frames, events, tick), words)
            events = {name: to_units(e, words) for name, e in events.items()}
            yield Outputs(ticks, events, cycles, _sent(frames))
        done += inputs.frames


def joined(chunks: Iterable[Outputs], rows: slice = slice(None)) -> Outputs:
    """Keeps only `rows` of each chunk's ticks."""
    ticks: dict[str, _Growing] = defaultdict(_Growing)
    events: dict[str, dict[str, _Growing]] = defaultdict(lambda: defaultdict(_Growing))
    cycles = np.zeros(0, np.int64)
    for chunk in chunks:
        for name, values in chunk.ticks.items():
            ticks[name].add(values[rows])
        for group, fields in chunk.events.items():
            for name, values in fields.items():
                events[group][name].add(values)
        if chunk.cycles is not None:
            cycles = np.pad(cycles, (0, max(len(chunk.cycles) - len(cycles), 0)))
            cycles[: len(chunk.cycles)] += chunk.cycles
    found = {group: _arrays(fields) for group, fields in events.items()}
    return Outputs(_arrays(ticks), found, cycles if len(cycles) else None)


class _Growing:
    """A column in one buffer. Thousands of small arrays would take twice the memory to join."""

    def __init__(self) -> None:
        self.data, self.dtype = bytearray(), np.dtype(float)

    def add(self, values: np.ndarray) -> None:
        self.data += values.tobytes()
        self.dtype = values.dtype


def _arrays(growing: Mapping[str, _Growing]) -> Columns:
    return {name: np.frombuffer(column.data, column.dtype) for name, column in growing.items()}


def _sent(frames: Columns) -> Columns:
    return {name: frames[name] for name in FRAME_OUTPUTS & frames.keys()}


def _states(frames: Columns, events: dict[str, Columns], tick: Flags) -> Columns:
    """Every output that is no part of an event, as it stands on each tick."""
    prefixes, at = tuple(f"{group}_" for group in events), np.flatnonzero(tick)
    return {name: values[at] for name, values in frames.items() if not name.startswith(prefixes)}


def _events(frames: Columns, first: int) -> dict[str, Columns]:
    events = {}
    for group in (name.removesuffix("found") for name in frames if name.endswith("_found")):
        at = np.flatnonzero(frames[f"{group}found"])
        fields = {
            name.removeprefix(group): v[at] for name, v in frames.items() if name.startswith(group)
        }
        events[group.rstrip("_")] = fields | {"frame": first + at}
    return events
