"""Reads a record's ECG leads as strips, with what its database says of them."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.formats import Floats
from ...golden.spec.timing import FRAME_HZ, frames
from ..recordings.cases import Case, read_cases
from ..recordings.framing import to_trace
from ..recordings.readers import read_recording
from ..recordings.recording import Kind as SignalKind
from ..recordings.resampling import resample
from ..scoring import annotations
from .model_labels import graded, with_cycles, witnessed
from .strip import Kind, Known, Strip

KINDS = (
    dict.fromkeys(annotations.VENTRICULAR, Kind.VENTRICULAR)
    | dict.fromkeys(annotations.NEITHER, Kind.UNKNOWN)
    | dict.fromkeys("/f", Kind.PACED)
)
ORGANISED = Known.NO_VT | Known.NO_VF
# Rhythms that are labelled without their beats. Any other is organised.
RHYTHMS = {
    **dict.fromkeys(annotations.FLUTTER_LABELS, Known.VF | Known.READABLE),
    "VT": Known.VT | Known.READABLE,
    "NOISE": 0,
    **dict.fromkeys(("HGEA", "VER", "ASYS"), Known.NO_VF),
}
ALARM_S = 12  # an alarm of the 2015 challenge comes within 10 s of the start of its cause
BEFORE_ALARM_S = 120  # as much of such a record as is used


def traces(record: Path, *kinds: SignalKind) -> list[Floats]:
    """At the frame rate, as replay gives them. A missing sample is NaN."""
    recording = read_recording(record)
    return [to_trace(signal).values[:] for kind in kinds for signal in recording.of_kind(kind)]


def _bridged(values: Floats) -> Floats:
    present = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), present, values[present]) if len(present) else values


def _leads(record: Path) -> list[Floats]:
    return [_bridged(uv) for uv in traces(record, SignalKind.ECG) if np.isfinite(uv).any()]


def _labelled(record: Path, length: int, ending: str = "atr") -> Strip:
    reference = annotations.read_reference(record, ending)
    beats = np.round(reference.time_s * FRAME_HZ).astype(np.int64)
    kinds = np.array([KINDS.get(symbol, Kind.NORMAL) for symbol in reference.symbol], np.int64)
    known = np.zeros(length, np.uint8)
    if len(beats):
        known[max(beats[0] - frames(0.1), 0) : beats[-1] + frames(0.1)] = (
            Known.COUNTED | Known.NO_VF
        )
    for start, end in _long_gaps(beats):
        known[start:end] &= Known.NO_VF
    for spell in annotations.read_rhythms(record, length / FRAME_HZ):
        if spell.label in annotations.FLUTTER_LABELS:
            known[frames(spell.start_s) : frames(spell.end_s)] = RHYTHMS[spell.label]
    inside = beats < length
    return Strip(np.zeros(0), known, beats[inside], kinds[inside])


def _long_gaps(beats: np.ndarray) -> list[tuple[int, int]]:
    """A long gap in the labels may be a pause, or a stretch that nobody could read."""
    long = np.flatnonzero(np.diff(beats) > frames(3))
    return [(beats[at] + frames(0.2), beats[at + 1] - frames(0.2)) for at in long]


def with_kinds(record: Path) -> list[Strip]:
    """Every beat is labelled, and with its kind."""
    return [graded(_labelled(record, len(uv)).with_uv(uv)) for uv in _leads(record)]


def without_kinds(record: Path) -> list[Strip]:
    """Every beat is labelled, but all alike."""
    strips = with_kinds(record)
    return [replace(strip, kinds=np.full(len(strip.kinds), Kind.UNKNOWN)) for strip in strips]


def resting(record: Path) -> list[Strip]:
    """The beats of lead II are marked. Those that are unlike the rest may be ventricular."""
    leads = _leads(record)
    truth = _labelled(record, len(leads[0]), "ii")
    intervals = np.diff(truth.beats)
    steady = len(intervals) > 2 and intervals.min() > 0.8 * np.median(intervals)
    paced = "ventricular pacing" in Path(f"{record}.hea").read_text(errors="replace")
    kind = Kind.PACED if paced else Kind.NORMAL if steady else Kind.UNKNOWN
    truth = replace(truth, kinds=np.full(len(truth.beats), kind))
    return [graded(truth.with_uv(uv)) for uv in leads]


def with_rhythms(record: Path) -> list[Strip]:
    """Rhythms are labelled, and no beats."""
    leads = _leads(record)
    known = np.zeros(len(leads[0]), np.uint8)
    for label, start_s, end_s in annotations.read_rhythms(record, len(known) / FRAME_HZ):
        known[frames(start_s) : frames(end_s)] = RHYTHMS.get(label, ORGANISED)
    return [with_cycles(Strip(uv, known)) for uv in leads]


def with_pulses(record: Path, last_s: float = 3600) -> list[Strip]:
    leads = [uv[-frames(last_s) :] for uv in _leads(record)]
    waves = [wave[-frames(last_s) :] for wave in traces(record, SignalKind.ABP, SignalKind.PPG)]
    if not leads:
        return []
    truth = witnessed(leads, [np.nan_to_num(_bridged(wave)) for wave in waves])
    return [graded(truth.with_uv(uv)) for uv in leads]


@cache
def alarm_cases(folder: Path) -> dict[str, Case]:
    return {case.record: case for case in read_cases(folder / "cases.csv", with_truth=True)}


def with_alarm(record: Path) -> list[Strip]:
    """The record ends at an alarm, which experts judged."""
    case, strips = alarm_cases(record.parent)[record.name], with_pulses(record, BEFORE_ALARM_S)
    for strip in strips:
        last = strip.known[-frames(ALARM_S) :]
        if case.alarm not in (Alarm.VTACH, Alarm.VFIB):
            last[len(last) // 2 :] |= ORGANISED
        elif case.truth:
            strip.known[:] &= 255 - Known.UNREADABLE - Known.NO_VT
            strip.kinds[np.diff(strip.beats, prepend=0) < frames(0.7)] = Kind.UNKNOWN
            last[:] = Known.VT_NEAR
        else:
            last |= ORGANISED if case.alarm == Alarm.VTACH else Known.NO_VF
    return strips


@cache
def _rhythms(folder: Path) -> dict[str, str]:
    return pd.read_csv(folder / "rhythms.csv", index_col="record").rhythm.to_dict()


def hand_held(record: Path) -> list[Strip]:
    """Those of 30 s in normal rhythm or atrial fibrillation, which have no VT or VF at all."""
    if _rhythms(record.parent).get(record.name) not in ("N", "A"):
        return []
    strips = with_pulses(record, 30)
    return [replace(s, known=s.known | ORGANISED) for s in strips if len(s) == frames(30)]


def noises(record: Path) -> list[Floats]:
    """A record of noise has no unit that matters."""
    return [_bridged(resample(s.values[:], s.fs)[:]) for s in read_recording(record).signals]


Reader = Callable[[Path], list[Strip]]
# Each database's reader, and its share of the patients in the examples.
DATABASES: dict[str, tuple[Reader, float]] = {
    "mitdb": (with_kinds, 17),
    "svdb": (with_kinds, 24),
    "qtdb": (with_kinds, 7),
    "ludb": (resting, 6),
    "cudb": (without_kinds, 4),
    "vfdb": (with_rhythms, 3),
    "challenge2014": (without_kinds, 10),
    "challenge2015": (with_alarm, 21),
    "challenge2017": (hand_held, 5),
    "bidmc": (with_pulses, 3),
}
OWN: tuple[Reader, float] = (with_kinds, 30)  # for a folder of the user's
