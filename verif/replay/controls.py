"""What a host does besides sending waveforms."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...golden.alarms.reporter import Query
from ...golden.diagnosis.diagnosis import Slow
from ...golden.diagnosis.measure import Measure
from ...golden.diagnosis.oximeter import Calibration, Oximetry
from ...golden.diagnosis.readout import Offer
from ...golden.series import since_last
from ...golden.spec import oximetry
from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.errors import VitalvoteError
from ...golden.spec.fuzzy import DEFAULT_TABLES, Part, Test
from ...golden.spec.inputs import VALUES
from ...golden.spec.readout import GLUCOSE, SENSORS
from ...golden.spec.settings import Settings
from ...golden.spec.signature import READY_AT, WORDS
from ...golden.spec.timing import FRAME_HZ, frames
from ...golden.tops.controls import Access, Load, Result, no_controls
from .engines import CHUNK_FRAMES, Inputs
from .wiring import Wiring

# The signature is read in the last frames, with a check on both sides that there is one.
READING_ORDER = (READY_AT, *range(WORDS), READY_AT)


@dataclass(frozen=True)
class Host:
    queries: Mapping[int, Alarm] = field(default_factory=dict)  # foreign alarms, by frame
    signature: Sequence[int] = ()  # words to load at the start
    relearn_s: float | None = None
    broken: Part | None = None  # whose test fails. With None, no test is answered.
    acknowledged_s: Sequence[float] = ()  # when that button is pressed


def inputs_for(wiring: Wiring, settings: Settings, host: Host | None = None) -> Inputs:
    """For the whole recording at once."""
    return next(input_chunks(wiring, settings, host, wiring.frames))


def input_chunks(
    wiring: Wiring, settings: Settings, host: Host | None = None, size: int = CHUNK_FRAMES
) -> Iterator[Inputs]:
    """`size` frames at a time, which must be whole seconds. The first frames load the tables."""
    host, length = host or Host(), wiring.frames
    writes: dict[str, tuple[Any, Mapping[int, tuple]]] = {
        "access": (Access, _signature(host, length)),
        "query": (Query, {frame: (True, int(alarm)) for frame, alarm in host.queries.items()}),
    }
    if settings.spo2_calibration:
        knots = oximetry.SPO2.values(oximetry.SPO2.codes(oximetry.knots(settings.spo2_calibration)))
        writes["calibration"] = Calibration, {at: (True, at, k) for at, k in enumerate(knots)}
    if settings.fuzzy.words() != DEFAULT_TABLES.words():
        writes["tables"] = Load, {at: (True, at, w) for at, w in enumerate(settings.fuzzy.words())}
    kept: dict[str, Measure] = {}
    presses = [frames(time_s) for time_s in host.acknowledged_s]
    for first in range(0, length, size):
        part = wiring.part(first, first + size)
        marks: dict[str, Any] = {
            port: np.not_equal(values, 0) for port, values in part.marks.items()
        }
        pacer = marks.pop("pacer_pulse", None)
        if wiring.top != "monitor":
            yield Inputs(part.samples(), settings, pacer_pulse=pacer)
            continue
        given = {port: part.number(port, value.q) for port, value in VALUES.items()}
        kept = {port: _as_register(value, kept.get(port)) for port, value in given.items()}
        controls = no_controls(part.frames)._replace(
            host=Oximetry(*kept["spo2"], *kept["pi"]),
            slow=Slow._make(kept[port] for port in Slow._fields),
            renewed=np.sum(
                [x.valid.astype(np.int16) << n for n, x in enumerate(given.values())], 0
            ),
            acknowledge=np.isin(first + np.arange(part.frames), presses),
            offer=_rows(Offer, _glucose(part), 0, part.frames),
            **{name: _rows(*rows, first, part.frames) for name, rows in writes.items()},
        )
        if host.broken is not None:  # each test's result in turn, whichever was asked for
            tests = (first + np.arange(part.frames)) % len(Test)
            controls = controls._replace(result=Result(tests, tests != host.broken))
        yield Inputs(
            part.samples(), settings, wiring.selection(), controls._replace(**marks), pacer
        )


def _as_register(given: Measure, before: Measure | None) -> Measure:
    """The last value that was given, however long ago. `before` is the chunk before's result."""
    reading, valid = (column[-1] for column in before) if before else (0.0, False)
    if not (valid or given.valid.any()):
        return given
    since = np.logical_or.accumulate(given.valid)
    return Measure(np.where(since, since_last(given.valid, given.reading), reading), since | valid)


def _rows(kind: Any, rows: Mapping[int, tuple], first: int, length: int) -> Any:
    """Columns of `length` frames from `first`, which are zero but for the frames in `rows`."""
    rows = {frame - first: row for frame, row in rows.items() if 0 <= frame - first < length}
    columns = list(np.zeros((len(kind._fields), length), np.int8))
    for index, values in enumerate(zip(*rows.values(), strict=True)):
        columns[index] = np.zeros(length, np.asarray(values).dtype)
        columns[index][list(rows)] = values
    return kind._make(columns)


def _signature(host: Host, length: int) -> dict[int, tuple]:
    """The ready word goes first, so that training stops before the rest are written."""
    first = length - len(READING_ORDER)
    rows = {first + at: (False, True, address, 0) for at, address in enumerate(READING_ORDER)}
    for at, address in enumerate(READING_ORDER[:-1] if host.signature else ()):
        rows[at] = (True, False, address, host.signature[address])
    if host.relearn_s is not None:
        if not 1 <= host.relearn_s <= length / FRAME_HZ - 1:
            raise VitalvoteError(f"--relearn must be from 1 to {length / FRAME_HZ - 1:g} s")
        rows[frames(host.relearn_s)] = (True, False, READY_AT, 0)
    return rows


def _glucose(wiring: Wiring) -> dict[int, tuple]:
    """A round at the end of each second in which any sensor was read."""
    rounds: dict[int, dict[int, float]] = {}
    for sensor in (n for n in range(SENSORS) if f"glucose{n}" in wiring.extras):
        readings, valid = wiring.number(f"glucose{sensor}", GLUCOSE)
        for frame in np.flatnonzero(valid[: wiring.frames // FRAME_HZ * FRAME_HZ]).tolist():
            rounds.setdefault(frame // FRAME_HZ, {})[sensor] = readings[frame]
    return {
        (second + 1) * FRAME_HZ - 1 - SENSORS + at: tuple(offer)
        for second, readings in rounds.items()
        for at, offer in enumerate(offers(readings))
    }


def offers(readings: Mapping[int, float]) -> list[Offer]:
    """One round at the readout's port."""
    written = [Offer(True, sensor, value) for sensor, value in readings.items()] or [Offer()]
    return [*written[:-1], written[-1]._replace(last=True)]
