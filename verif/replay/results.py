"""A replay's outputs as the tables that users get."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...golden.spec.beats import PULSE_DELAY, QRS_DELAY
from ...golden.spec.codes import CODE_PREFIX, MODE_NAMES, Severity, evidence_names
from ...golden.spec.settings import DEFAULT_SETTINGS, Settings
from ...golden.spec.timing import FRAME_HZ, TICK_HZ
from .columns import Columns
from .engines import Inputs, Outputs, run_top
from .wiring import Wiring


@dataclass(frozen=True)
class Results:
    vitals: pd.DataFrame
    beats: pd.DataFrame
    summary: dict[str, Any]


def replay(wiring: Wiring, settings: Settings = DEFAULT_SETTINGS, engine: str = "rtl") -> Results:
    outputs = run_top(wiring.top, Inputs(wiring.samples(), settings), engine)
    signals = wiring.signals
    vitals, beats = vitals_table(outputs.ticks), _beats(outputs, signals)
    summary = {
        "record": wiring.record,
        "top": wiring.top,
        "engine": engine,
        "signals": signals,
        **_totals(vitals),
        "beats": {name: int((beats.channel == name).sum()) for name in signals},
        "settings": asdict(settings),
    }
    if outputs.cycles is not None:
        mean = np.average(np.arange(len(outputs.cycles)), weights=outputs.cycles)
        summary["cycles_per_frame"] = {"mean": round(mean, 1), "most": len(outputs.cycles) - 1}
    return Results(vitals, beats, summary)


def vitals_table(ticks: Columns) -> pd.DataFrame:
    """The outputs as they stand at the end of each whole second."""
    row = {name: values[TICK_HZ - 1 :: TICK_HZ] for name, values in ticks.items()}

    def where(value: str, valid: str, digits: int) -> np.ndarray:
        return np.where(row[valid], np.round(row[value], digits), np.nan)

    return pd.DataFrame(
        {
            "time_s": np.arange(1, len(row["vote_bpm"]) + 1),
            "hr": where("vote_bpm", "vote_valid", 2),
            "hr_a": where("a_bpm", "a_valid", 2),
            "hr_b": where("b_bpm", "b_valid", 2),
            "r": where("vote_r", "vote_r_defined", 4),
            "case": row["vote_case"],
            "code": [f"{CODE_PREFIX}{code}" for code in row["vote_code"]],
            "mode": [MODE_NAMES[mode] for mode in row["vote_mode"]],
            "alarm": row["vote_alarm"].astype(int),
            "fault": row["vote_fault"].astype(int),
            "severity": [Severity(level).name.lower() for level in row["vote_severity"]],
            "evidence_a": [evidence_names(mask) for mask in row["vote_evidence_a"].tolist()],
            "evidence_b": [evidence_names(mask) for mask in row["vote_evidence_b"].tolist()],
        }
    )


def _beats(outputs: Outputs, signals: dict[str, str | None]) -> pd.DataFrame:
    tables = []
    for (channel, signal), delay in zip(signals.items(), (QRS_DELAY, PULSE_DELAY), strict=True):
        beats = outputs.events[f"beat_{channel}"]
        table = {
            "time_s": np.maximum(beats["frame"] - beats["late"] - delay, 0) / FRAME_HZ,
            "reported_s": beats["frame"] / FRAME_HZ,
            "channel": channel,
            "signal": signal,
            "kind": "Q",
        }
        tables.append(pd.DataFrame(table))
    return pd.concat(tables).sort_values("time_s", kind="stable", ignore_index=True)


def _totals(vitals: pd.DataFrame) -> dict[str, Any]:
    return {
        "seconds": len(vitals),
        "seconds_shown": int(vitals.hr.notna().sum()),
        "seconds_alarm": int(vitals.alarm.sum()),
        "seconds_fault": int(vitals.fault.sum()),
        "seconds_by_case": {str(case): int((vitals.case == case).sum()) for case in range(1, 9)},
        "seconds_by_mode": {mode: int((vitals["mode"] == mode).sum()) for mode in MODE_NAMES[::-1]},
        "hr_median": round(float(vitals.hr.median()), 2) if vitals.hr.notna().any() else None,
    }
