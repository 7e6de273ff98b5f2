"""Atrial fibrillation against labelled rhythms, by duration.

A record with signals goes through `monitor`. One with only beat times (.qrs) goes through the
detector alone.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from ....golden.alarms.afib_detector import afib_detector
from ....golden.spec.alarms import LONGEST
from ....golden.spec.formats import Flags, Floats, Ints
from ....golden.spec.timing import FRAME_HZ
from ...conversion.convert import simulated
from ...replay.compiled import Simulation
from ...replay.wiring import wire
from ..annotations import read_reference, read_rhythms
from ..notes import companion
from ..spans import Span, covered, kept_spans, spans_where
from ..suite import Row, Scored, Setup, Suite, percent, waveform_records

FIBRILLATION, FLUTTER = "AFIB", "AFL"  # flutter is neither true nor false, as in AAMI EC57


def beats_only(record: Path) -> bool:
    return Path(f"{record}.qrs").is_file() and not (record.is_file() or companion(record, ".dat"))


def read_intervals(record: Path) -> tuple[Floats, Ints]:
    """The time of each beat, and the frames since the last."""
    time_s = read_reference(record, "qrs").time_s
    frames = np.round(time_s * FRAME_HZ).astype(np.int64)
    return time_s, np.minimum(np.diff(frames, prepend=-LONGEST), LONGEST)


def labelled(record: Path, seconds: float, label: str) -> list[Span]:
    spells = (spell for spell in read_rhythms(record, seconds) if spell.label == label)
    return [(s.start_s, min(s.end_s, seconds)) for s in spells if s.start_s < seconds]


def detect(interval: Ints, engine: str) -> Flags:
    """Every beat is taken as normal, for a .qrs file does not say."""
    if engine == "golden":
        return afib_detector(interval, np.ones(len(interval), bool))
    given = {"interval": interval, "normal": np.ones(len(interval))}
    return Simulation(simulated("afib_detector")).run(given)["fibrillating"] != 0


def durations(record: Path, seconds: float, shown: list[Span]) -> Row:
    true, flutter = (labelled(record, seconds, label) for label in (FIBRILLATION, FLUTTER))
    found, excused = (sum(covered(shown, *span) for span in spans) for spans in (true, flutter))
    times = {
        "seconds": seconds,
        "afib_s": covered(true, 0, seconds),
        "found_s": found,
        "false_s": max(covered(shown, 0, seconds) - found - excused, 0),
    }
    return {
        "record": record.name,
        **{k: round(v, 1) for k, v in times.items()},
        "onsets": len(shown),
    }


def score(record: Path, setup: Setup) -> Scored:
    if beats_only(record):
        time_s, interval = read_intervals(record)
        shown = spans_where(detect(interval, setup.engine), time_s)
        return Scored([durations(record, max(time_s, default=0), shown)])
    results = setup.replay(wire(setup.read(record)))
    shown = kept_spans(results.alarms, "afib")
    return Scored([durations(record, results.summary["seconds"], shown)])


def totals(rows: pd.DataFrame) -> pd.DataFrame:
    n = rows.drop(columns="record").sum().to_frame().T
    return pd.DataFrame(
        {
            "records": len(rows),
            "hours": (n.seconds / 3600).round(1),
            "afib_percent": percent(n.afib_s, n.seconds),
            "sensitivity": percent(n.found_s, n.afib_s),
            "predictivity": percent(n.found_s, n.found_s + n.false_s),
            "false_percent": percent(n.false_s, n.seconds - n.afib_s),
            "onsets": n.onsets.astype(int),
        }
    )


SUITE = Suite(waveform_records, score, totals, needs_monitor=True)
