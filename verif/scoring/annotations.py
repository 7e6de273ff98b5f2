"""Reference beats and rhythms from WFDB annotations, and scoring by the rules of AAMI EC57."""

from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import wfdb
from numpy.typing import NDArray

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Flags, Floats
from .matching import match_beats

LEARNING_S = 300
BEATS = list("NLRBAaJSVrFejnE/fQ?")
VENTRICULAR = list("VrE")
NEITHER = list("FQ?")  # fusion and unreadable beats may be called ventricular or not
PACED = "/"


@dataclass(frozen=True)
class Reference:
    time_s: Floats
    symbol: NDArray
    flutter_s: list[tuple[float, float]]

    @property
    def paced(self) -> bool:
        return PACED in self.symbol

    def scored(self, time_s: Floats) -> Flags:
        """After the first five minutes, and outside flutter."""
        flags = time_s >= LEARNING_S
        for start, end in self.flutter_s:
            flags &= (time_s < start) | (time_s > end)
        return flags

    def labels(self, found_s: Floats) -> NDArray:
        """For each found beat, the symbol that it matches: `+` if none, `-` if it is not scored."""
        pairs = match_beats(self.time_s, found_s)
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


def _read(record: Path) -> tuple[Floats, NDArray, list[str]]:
    try:
        notes = wfdb.rdann(str(record.absolute()), "atr")
        return notes.sample / notes.fs, np.array(notes.symbol), notes.aux_note
    except Exception as error:  # wfdb reports a damaged file by whatever fails first
        raise VitalvoteError(f"{record}.atr cannot be read ({error})") from error


def read_rhythms(record: Path, seconds: float) -> list[Spell]:
    """The labelled rhythms, each until the next that differs."""
    if not Path(f"{record}.atr").is_file():
        return []
    time_s, _, notes = _read(record)
    labels = [(n.strip("(\0 "), t) for n, t in zip(notes, time_s, strict=True) if n.startswith("(")]
    starts = [next(same) for _, same in groupby(labels, key=lambda label: label[0])]
    return [Spell(*start, end) for start, (_, end) in pairwise([*starts, ("", seconds)])]


def read_reference(record: Path) -> Reference:
    time_s, symbol, _ = _read(record)
    ends = np.append(time_s[symbol == "]"], np.inf)
    flutter = [(start, ends[ends > start][0]) for start in time_s[symbol == "["]]
    beat = np.isin(symbol, BEATS)
    return Reference(time_s[beat], symbol[beat], flutter)
