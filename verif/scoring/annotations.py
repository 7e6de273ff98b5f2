"""Reference beats and rhythms from annotations, and scoring by the rules of AAMI EC57."""

from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...golden.spec.formats import Flags, Floats
from ...golden.spec.timing import FRAME_HZ
from .matching import WINDOW_S, match_beats
from .notes import has_notes, read_notes

LEARNING_S = 300
BEATS = list("NLRBAaJSVrFejnE/fQ?")
VENTRICULAR = list("VrE")
NEITHER = list("FQ?")  # fusion and unreadable beats may be called ventricular or not
PACED = "/"
FLUTTER_LABELS = ("VF", "VFIB", "VFL")
RUN_BEATS, RUN_BPM = 5, 100  # ventricular tachycardia, as the 2015 challenge defines it


class Run(NamedTuple):
    """Ventricular beats with no other between them."""

    beats_s: Floats

    @property
    def start_s(self) -> float:
        return float(self.beats_s[0])

    @property
    def end_s(self) -> float:
        return float(self.beats_s[-1])

    @property
    def bpm(self) -> float:
        return 60 * (len(self.beats_s) - 1) / (self.end_s - self.start_s)


@dataclass(frozen=True)
class Reference:
    time_s: Floats
    symbol: NDArray
    flutter_s: list[tuple[float, float]]
    fs: float = FRAME_HZ  # of the samples that the beats were marked in

    @property
    def paced(self) -> bool:
        return PACED in self.symbol

    def runs(self, beats: int = RUN_BEATS, over_bpm: float = RUN_BPM) -> list[Run]:
        """Those of at least so many beats, and of a mean rate over this. Flutter ends a run."""
        flutters = np.searchsorted([start for start, _ in self.flutter_s], self.time_s)
        ventricular = np.isin(self.symbol, VENTRICULAR)
        stretch = np.cumsum(~ventricular) + flutters
        cuts = np.flatnonzero(np.diff(stretch[ventricular])) + 1
        runs = map(Run, np.split(self.time_s[ventricular], cuts))
        return [run for run in runs if len(run.beats_s) >= beats and run.bpm > over_bpm]

    def scored(self, time_s: Floats) -> Flags:
        """After the first five minutes, and outside flutter."""
        flags = time_s >= LEARNING_S
        for start, end in self.flutter_s:
            flags &= (time_s < start) | (time_s > end)
        return flags

    def labels(self, found_s: Floats) -> NDArray:
        """For each found beat, the symbol that it matches: `+` if none, `-` if it is not scored."""
        # bxb counts in the record's samples, so its window is 152 ms at 250 Hz.
        window_s = int(WINDOW_S * self.fs + 0.5) / self.fs
        pairs = match_beats(self.time_s, np.round(found_s * self.fs) / self.fs, window_s)
        labels = np.where(self.scored(found_s), "+", "-")
        labels[pairs.found] = np.where(self.scored(self.time_s), self.symbol, "-")[pairs.reference]
        return labels

    def counts(self, found_s: Floats, called_v: Flags) -> dict[str, int]:
        labels, symbols = self.labels(found_s), self.symbol[self.scored(self.time_s)]
        true, true_v = np.isin(labels, BEATS).sum(), np.isin(labels[called_v], VENTRICULAR).sum()
        return {
            "tp": true,
            "fn": len(symbols) - true,
            "fp": (labels == "+").sum(),
            "pvc_tp": true_v,
            "pvc_fn": np.isin(symbols, VENTRICULAR).sum() - true_v,
            "pvc_fp": (~np.isin(labels[called_v], [*VENTRICULAR, *NEITHER, "-"])).sum(),
        }


class Spell(NamedTuple):
    label: str
    start_s: float
    end_s: float


def read_rhythms(record: Path, seconds: float) -> list[Spell]:
    """The labelled rhythms, each until the next that differs, and VF from each `[` to its `]`."""
    if not has_notes(record):
        return []
    time_s, symbol, notes, *_ = read_notes(record)
    labels = [(n.strip("(\0 "), t) for n, t in zip(notes, time_s, strict=True) if n.startswith("(")]
    starts = [next(same) for _, same in groupby(labels, key=lambda label: label[0])]
    spells = [Spell("VF", start, min(end, seconds)) for start, end in _flutter(time_s, symbol)]
    for (label, start), (_, end) in pairwise([*starts, ("", seconds)]):
        closes = time_s[(symbol == "]") & (time_s > start)] if label in FLUTTER_LABELS else []
        spells.append(Spell(label, start, min([end, *closes])))
    return sorted(spells, key=lambda spell: spell.start_s)


def _flutter(time_s: Floats, symbol: NDArray) -> list[tuple[float, float]]:
    ends = np.append(time_s[symbol == "]"], np.inf)
    return [(start, ends[ends > start][0]) for start in time_s[symbol == "["]]


def read_noise(record: Path) -> list[tuple[float, float]]:
    """The spans in which some signal is labelled as noisy or unreadable."""
    if not has_notes(record):
        return []
    time_s, symbol, _, subtype, _ = read_notes(record)
    spans = pairwise([*time_s[symbol == "~"], np.inf])
    return [span for span, noisy in zip(spans, subtype[symbol == "~"], strict=True) if noisy]


def read_reference(record: Path, ending: str = "atr") -> Reference:
    time_s, symbol, *_, fs = read_notes(record, f".{ending}")
    beat = np.isin(symbol, BEATS)
    return Reference(time_s[beat], symbol[beat], _flutter(time_s, symbol), fs)
