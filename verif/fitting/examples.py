"""Labelled stretches of recordings. A true one shows its rhythm in some tick; a false one in none.

The databases' own labels say which is which. Spliced runs are labelled by how they were made.
"""

import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.formats import Flags, Floats, Ints
from ...golden.spec.timing import FRAME_HZ, TICK_HZ, frames
from ..recordings.cases import Case
from ..recordings.readers import read_recording
from ..recordings.recording import Kind, Recording, Signal
from ..recordings.resampling import resample
from ..replay.verdicts import read_case, wire_case
from ..replay.wiring import Wiring, wire
from ..scoring.annotations import FLUTTER_LABELS, read_reference, read_rhythms
from ..scoring.suites.rhythms import LETHAL_LABELS
from ..stimulus import splicing
from ..stimulus.faults import swing
from ..stimulus.perturbations import lead_in, noise_records, perturbations
from .hearing import hear, table_inputs

WINDOW_S = 14  # before an alarm, in which its event lies
HEARD_S, BRIEF_S = 130, 50  # that are heard before an alarm, and of a perturbed copy
SETTLE_S, AFTERMATH_S = 10, 5  # from a record's start; after a ventricular rhythm
SPELL_S, EVERY_S, MOST_STRETCHES = 4, 18, 12  # the stretches that are taken from a long rhythm
UNSURE_LABELS = (*LETHAL_LABELS, "HGEA", "VER")  # other ventricular rhythms are neither
FINE_GAIN = 0.15  # that makes coarse fibrillation fine
SPLICES, FEWEST_PVCS = 24, 6  # for each record
SPLICED_BPM, SMALL_GAINS = (103, 200), (0.35, 0.8)
NOISE_SWINGS, SWAMPING_SWINGS = (0.1, 0.4), (0.1, 1.5)  # the RMS, in heights of the signal

# What a stretch of each kind counts for. Real alarms weigh most, and what is derived least.
WEIGHTS = {
    "alarm": 3.0,
    "other alarm": 2.0,
    "perturbed": 0.5,
    "run": 4.0,
    "spell": 0.4,
    "spliced": 0.4,
    "background": 0.7,
}


class Stretch(NamedTuple):
    record: str  # from which it comes, and whose fold it shares
    kind: str
    vtach: bool | None  # or any faster ventricular rhythm; None where that is not known
    vfib: bool | None
    terms: Ints  # a row for each of its ticks with a live lead


class _Ticks:
    def __init__(self, record: str, wiring: Wiring) -> None:
        self.record, (self.terms, self.live) = record, table_inputs(hear(wiring))
        self.time_s = np.arange(1, len(self.live) + 1) / TICK_HZ

    def between(self, start_s: float, end_s: float) -> Flags:
        return (self.time_s > start_s) & (self.time_s <= end_s)

    def stretch(
        self, kind: str, vtach: bool | None, vfib: bool | None, within: Flags
    ) -> Iterator[Stretch]:
        if (within & self.live).any():
            yield Stretch(self.record, kind, vtach, vfib, self.terms[within & self.live])

    def last(self, kind: str, vtach: bool | None, vfib: bool | None) -> Iterator[Stretch]:
        return self.stretch(kind, vtach, vfib, self.time_s > self.time_s[-1] - WINDOW_S)

    def minutes(self, vtach: bool | None, within: Flags) -> Iterator[Stretch]:
        for start_s in range(SETTLE_S, int(self.time_s[-1]), 60):
            yield from self.stretch(
                "background", vtach, False, within & self.between(start_s, start_s + 60)
            )


def of_alarm(case: Case, noise: Path) -> list[Stretch]:
    """True asystole may follow a ventricular rhythm, and a false alarm may name the wrong one."""
    whole = wire_case(case)
    ticks = _Ticks(case.record, whole.part(max(whole.frames - frames(HEARD_S), 0), whole.frames))
    true = bool(case.truth)
    if case.alarm != Alarm.VTACH:
        if true and case.alarm in (Alarm.ASYSTOLE, Alarm.VFIB):
            return []
        return list(ticks.last("other alarm", None if case.alarm == Alarm.VFIB else False, False))
    found = list(ticks.last("alarm", true, None if true else False))
    brief = lead_in(read_case(case), case.at_s, seconds=BRIEF_S)
    leads = [signal.name for signal in brief.of_kind(Kind.ECG)]
    for kind, signal, changed, _ in perturbations(brief, noise_records(noise) if true else {}):
        if changed and (signal in leads or (true and kind in ("swapped", "halved"))):
            found += _Ticks(case.record, wire(changed)).last("perturbed", true, None)
    return found


def of_rhythms(record: Path, _: Path) -> list[Stretch]:
    """Where tachycardia has no labels, what is not fibrillation may still be that."""
    wiring = wire(read_recording(record))
    ticks, spells = _Ticks(record.name, wiring), read_rhythms(record, wiring.frames / FRAME_HZ)
    fine = {port: replace(x, values=FINE_GAIN * x.values[:]) for port, x in wiring.traces.items()}
    found, sure = list[Stretch](), ticks.time_s > 0
    for version in (ticks, _Ticks(record.name, replace(wiring, traces=fine))):
        for label, start_s, end_s in spells:
            if label in UNSURE_LABELS:
                sure &= ~ticks.between(start_s - 2, end_s + AFTERMATH_S)
            flutter = label in FLUTTER_LABELS
            if flutter or (label == "VT" and version is ticks):
                for at_s in np.arange(start_s + 2, end_s, EVERY_S)[:MOST_STRETCHES]:
                    within = ticks.between(at_s, min(at_s + SPELL_S, end_s))
                    vtach, vfib = (None, True) if flutter else (True, None)
                    found += version.stretch("spell", vtach, vfib, within)
    labelled = any(label not in LETHAL_LABELS for label, _, _ in spells) and len(wiring.traces) > 1
    return [*found, *ticks.minutes(False if labelled else None, sure)]


def of_beats(record: Path, noise: Path) -> list[Stretch]:
    wiring, reference = wire(read_recording(record)), read_reference(record)
    ticks, found = _Ticks(record.name, wiring), list[Stretch]()
    for run in reference.runs():
        for at_s in np.arange(run.beats_s[4], run.end_s + 1e-6, EVERY_S):
            within = ticks.between(at_s + 0.2, min(run.end_s + 1, at_s + SPELL_S))
            found += ticks.stretch("run", True, None, within)
    sure = ticks.time_s > 0
    salvos = [(run.start_s, run.end_s) for run in reference.runs(3, 85)]
    for start_s, end_s in salvos + reference.flutter_s:
        sure &= ~ticks.between(start_s, end_s + AFTERMATH_S)
    leads = np.nan_to_num([trace.values[:] for trace in wiring.traces.values()]).T
    at = np.round(reference.time_s * FRAME_HZ).astype(np.int64)
    spliced = _spliced(record.name, leads, at, reference.symbol, noise)
    return [*found, *ticks.minutes(False, sure), *spliced]


def of_noise(record: Path, _: Path) -> list[Stretch]:
    """From a record with no ventricular rhythm in it."""
    ticks = _Ticks(record.name, wire(read_recording(record)))
    return list(ticks.minutes(False, ticks.time_s > 0))


def _spliced(name: str, leads: Floats, at: Ints, symbol: Ints, noise: Path) -> Iterator[Stretch]:
    """Every third run is of normal beats, so that the splices themselves prove nothing."""
    random, normal = np.random.default_rng(zlib.crc32(name.encode())), np.isin(symbol, list("NLR/"))
    inside = (at > splicing.LEAD_IN) & (at < len(leads) - 3 * splicing.LEAD_OUT)
    usual = np.flatnonzero(inside & normal & np.roll(normal, 1) & np.roll(normal, -1))
    pvcs = at[inside & (symbol == "V") & (np.diff(at, append=0) > splicing.AFTER)]
    for trial in range(SPLICES if len(usual) else 0):
        true, index = trial % 3 != 0, random.choice(usual)
        if true and len(pvcs) < FEWEST_PVCS:
            continue
        values, beats_s = splicing.splice_run(
            leads,
            (at[index], at[index + 1]),
            pvcs if true else at[usual[np.argsort(np.abs(usual - index))[:20]]],
            random,
            beats=int(random.integers(5, 11)),
            bpm=1 / random.uniform(1 / SPLICED_BPM[1], 1 / SPLICED_BPM[0]),
            gain=random.uniform(*SMALL_GAINS) if true and random.random() < 1 / 3 else 1,
            alternating=true and trial % 4 == 1,
        )
        columns = [values[:, side].copy() for side in random.permutation(values.shape[1])]
        if trial % (4 if true else 2) == 0:  # in one lead of a true run, or it might not show
            for column in [columns[random.integers(len(columns))]] if true else columns:
                _add_noise(column, noise, random, NOISE_SWINGS if true else SWAMPING_SWINGS)
        names = ("II", "V")
        signals = tuple(Signal(n, x / 1000, FRAME_HZ) for n, x in zip(names, columns, strict=False))
        ticks = _Ticks(name, wire(Recording(name, signals)))
        span = (beats_s[4] + 0.2, beats_s[-1] + 1) if true else (2 * SETTLE_S, np.inf)
        yield from ticks.stretch("spliced", true, None if true else False, ticks.between(*span))


def _add_noise(
    column: Floats, folder: Path, random: np.random.Generator, swings: tuple[float, float]
) -> None:
    source, first = (
        _noise(folder / random.choice(["em", "ma"])),
        random.integers(frames(16), frames(30)),
    )
    piece = source.take(random.integers(len(source)) + np.arange(len(column) - first), mode="wrap")
    column[first:] += (piece - piece[0]) * swing(column) * random.uniform(*swings)


@cache
def _noise(record: Path) -> Floats:
    signal = read_recording(record).signals[0]
    values = resample(signal.values, signal.fs)[:]
    return values / values.std()
