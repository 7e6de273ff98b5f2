"""A replay's outputs as the tables that users get."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...golden.spec.alarm_codes import HIGH, Priority, alarm_names
from ...golden.spec.beats import PULSE_DELAY, QRS_DELAY
from ...golden.spec.codes import (
    CODE_PREFIX,
    KIND_LETTERS,
    MODE_NAMES,
    BeatKind,
    Severity,
    evidence_names,
)
from ...golden.spec.monitor import DELAYS
from ...golden.spec.settings import DEFAULT_SETTINGS, Settings
from ...golden.spec.timing import FRAME_HZ, TICK_HZ
from .alarm_table import alarm_table, verdict
from .columns import Columns
from .controls import Host, inputs_for
from .diagnosis_table import diagnosis_columns
from .engines import Outputs, run_top
from .signature_file import signature_of
from .wiring import Wiring

BEAT_DELAYS = DELAYS | {"ecg": QRS_DELAY, "ppg": PULSE_DELAY}
PRESSURES = ["systolic", "diastolic", "mean"]


@dataclass(frozen=True)
class Results:
    vitals: pd.DataFrame
    beats: pd.DataFrame
    alarms: pd.DataFrame
    summary: dict[str, Any]
    signature: dict[str, Any] | None = None  # if there is one at the end
    answers: list[dict[str, str]] = field(default_factory=list)  # to the host's queries


def replay(
    wiring: Wiring,
    settings: Settings = DEFAULT_SETTINGS,
    engine: str = "rtl",
    host: Host | None = None,
) -> Results:
    outputs = run_top(wiring.top, inputs_for(wiring, settings, host), engine)
    signals = wiring.signals
    vitals = vitals_table(outputs.ticks).assign(**_quality(outputs.ticks, wiring))
    beats, alarms = _beats(outputs, wiring), alarm_table(outputs.events.get("log"), wiring)
    summary = {
        "record": wiring.record,
        "top": wiring.top,
        "engine": engine,
        "signals": signals,
        "ports": {port: trace.name for port, trace in (wiring.traces | wiring.extras).items()},
        **_totals(vitals),
        "beats": {name: int((beats.channel == name).sum()) for name in signals},
        "alarms": {
            name: alarms.alarm[alarms.verdict == name].value_counts(sort=False).to_dict()
            for name in ("kept", "rejected")
        },
        "settings": asdict(settings),
    }
    if outputs.cycles is not None:
        mean = np.average(np.arange(len(outputs.cycles)), weights=outputs.cycles)
        summary["cycles_per_frame"] = {"mean": round(mean, 1), "most": len(outputs.cycles) - 1}
    if wiring.top == "core":
        return Results(vitals, beats, alarms, summary)
    vitals = vitals.assign(
        **diagnosis_columns(_each_second(outputs.ticks), outputs.events["glucose"])
    )
    was_ready, *words, is_ready = outputs.events["stored"]["word"].tolist()
    asked = outputs.events["answer"]
    answers = [
        verdict(*answer, wiring) for answer in zip(asked["state"], asked["ruling"], strict=True)
    ]
    signature = signature_of(words, wiring.record) if was_ready and is_ready else None
    return Results(vitals, beats, alarms, summary, signature, answers)


def _each_second(ticks: Columns) -> Columns:
    return {name: values[TICK_HZ - 1 :: TICK_HZ] for name, values in ticks.items()}


def vitals_table(ticks: Columns) -> pd.DataFrame:
    """The outputs as they stand at the end of each whole second."""
    row = _each_second(ticks)

    def where(value: str, valid: str, digits: int) -> np.ndarray:
        return np.where(row[valid], np.round(row[value], digits), np.nan)

    table = pd.DataFrame(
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
            "vote_alarm": row["vote_alarm"].astype(int),
        }
    )
    if "alarms_kept" not in row:
        return table
    highest = np.maximum(row["panel_patient"], row["panel_technical"])
    return table.assign(
        alarm=np.logical_or(row["vote_alarm"], row["alarms_kept"] & HIGH).astype(int),
        alarms=[alarm_names(mask) for mask in row["alarms_kept"].tolist()],
        priority=[Priority(level).name.lower() for level in highest],
        hr_confirmed=where("hr_bpm", "hr_valid", 2),
        hr_replaced=row["hr_replaced"].astype(int),
        pr_confirmed=where("pr_bpm", "pr_valid", 2),
        viable=row["fusion_viable"].astype(int),
        spo2=where("oximetry_spo2", "oximetry_spo2_valid", 1),
        pi=where("oximetry_pi", "oximetry_pi_valid", 2),
    )


def _quality(ticks: Columns, wiring: Wiring) -> Columns:
    """For an ECG its level; for a pulse `good` or `bad`, and whether its rhythm is regular."""
    table, row = {}, _each_second(ticks)
    for channel, port in zip("ab", wiring.voted, strict=True):
        if f"quality_{port}" in row:
            table[f"quality_{channel}"] = row[f"quality_{port}"]
        elif f"quality_{port}_poor" in row:
            bad = (row[f"quality_{port}_poor"] != 0) | (row[f"{channel}_valid"] == 0)
            table[f"quality_{channel}"] = np.where(bad, "bad", "good")
            table[f"regular_{channel}"] = row[f"quality_{port}_regular"].astype(int)
    return table


def _beats(outputs: Outputs, wiring: Wiring) -> pd.DataFrame:
    channels, tables = dict(zip(wiring.voted, "ab", strict=True)), []
    for port, trace in wiring.traces.items():
        channel = channels.get(port, port)
        beats = outputs.events[f"beat_{channel if wiring.top == 'core' else port}"]
        table = _timed(beats, BEAT_DELAYS[port], channel, trace.name)
        if "good" in beats:
            table["quality"] = np.where(beats["good"], "good", "bad")
        if port == "abp":
            pressures = pd.DataFrame(outputs.events["pressure"]).set_index("frame")
            table[PRESSURES] = pressures[PRESSURES].reindex(beats["frame"]).round(1).to_numpy()
        tables.append(table)
    if {"ecg1", "ecg2"} <= set(wiring.traces):
        names = "+".join(wiring.traces[port].name for port in ("ecg1", "ecg2"))
        tables.append(_timed(outputs.events["pair"], DELAYS["ecg1"], "leads", names))
    return pd.concat(tables).sort_values("time_s", kind="stable", ignore_index=True)


def _timed(beats: Columns, delay: int, channel: str, signal: str) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "time_s": np.maximum(beats["frame"] - beats["late"] - delay, 0) / FRAME_HZ,
            "reported_s": beats["frame"] / FRAME_HZ,
            "channel": channel,
            "signal": signal,
            "kind": np.take(list(KIND_LETTERS), beats.get("kind", BeatKind.UNKNOWN)),
        }
    )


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
