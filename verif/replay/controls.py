"""What a host does besides sending waveforms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...golden.alarms.oximeter import Calibration, Oximetry
from ...golden.diagnosis.diagnosis import Slow
from ...golden.diagnosis.readout import Offer
from ...golden.spec import oximetry
from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.errors import VitalvoteError
from ...golden.spec.fuzzy import DEFAULT_TABLES, Part, Test
from ...golden.spec.readout import GLUCOSE, SENSORS
from ...golden.spec.settings import Settings
from ...golden.spec.signature import READY_AT, WORDS
from ...golden.spec.timing import FRAME_HZ, frames
from ...golden.spec.vitals import MEASURE
from ...golden.tops.controls import Access, Load, Result, no_controls
from .engines import Inputs
from .wiring import Wiring

# The signature is read in the last frames, with a check on both sides that there is one.
READING_ORDER = (READY_AT, *range(WORDS), READY_AT)


@dataclass(frozen=True)
class Host:
    queries: Mapping[int, Alarm] = field(default_factory=dict)  # foreign alarms, by frame
    signature: Sequence[int] = ()  # words to load at the start
    relearn_s: float | None = None
    broken: Part | None = None  # whose test fails. With None, no test is answered.


def inputs_for(wiring: Wiring, settings: Settings, host: Host | None = None) -> Inputs:
    """The first frames load the tables."""
    if wiring.top != "monitor":
        return Inputs(wiring.samples(), settings)
    host, length = host or Host(), wiring.frames
    controls = no_controls(length)._replace(
        host=Oximetry(
            *wiring.number("spo2", oximetry.SPO2), *wiring.number("pi", oximetry.PERFUSION)
        ),
        slow=Slow._make(wiring.number(port, MEASURE) for port in Slow._fields),
        offer=_rows(Offer, _glucose(wiring), length),
        access=_rows(Access, _signature(host, length), length),
    )
    if settings.spo2_calibration:
        knots = oximetry.SPO2.values(oximetry.SPO2.codes(oximetry.knots(settings.spo2_calibration)))
        writes: dict[int, tuple] = {at: (True, at, knot) for at, knot in enumerate(knots)}
        controls = controls._replace(calibration=_rows(Calibration, writes, length))
    if settings.fuzzy != DEFAULT_TABLES:
        writes = {at: (True, at, word) for at, word in enumerate(settings.fuzzy.words())}
        controls = controls._replace(tables=_rows(Load, writes, length))
    if host.broken is not None:  # each test's result in turn, whichever was asked for
        tests = np.arange(length) % len(Test)
        controls = controls._replace(result=Result(tests, tests != host.broken))
    for frame, alarm in host.queries.items():
        controls.query.valid[frame], controls.query.alarm[frame] = True, alarm
    return Inputs(wiring.samples(), settings, wiring.selection(), controls)


def _rows(kind: Any, rows: Mapping[int, tuple], length: int) -> Any:
    """Columns that are zero but for the frames in `rows`."""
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
    for sensor in range(SENSORS):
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
