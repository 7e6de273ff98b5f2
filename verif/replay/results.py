"""A replay's outputs as the tables that users get."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ...golden.spec.alarm_codes import HIGH, Priority, alarm_names
from ...golden.spec.beats import PULSE_DELAY
from ...golden.spec.codes import (
    CODE_PREFIX,
    KIND_LETTERS,
    MODE_NAMES,
    BeatKind,
    Severity,
    evidence_names,
)
from ...golden.spec.errors import VitalvoteError
from ...golden.spec.machines import Circulation, Heart
from ...golden.spec.monitor import DELAYS
from ...golden.spec.safety import cause_names
from ...golden.spec.settings import DEFAULT_SETTINGS, Settings
from ...golden.spec.sources import SourceState
from ...golden.spec.timing import FRAME_HZ, TICK_HZ
from ..conversion.convert import simulated
from ..recordings.start import clock_times
from .alarm_table import alarm_table, answers
from .code_table import CodeLog
from .columns import Columns, texts
from .controls import Host, input_chunks, inputs_for
from .diagnosis_table import diagnosis_columns
from .engines import Outputs, joined, run_top, stream_verilog
from .reasons import Reasons
from .signature_file import signature_of
from .wiring import Wiring

BEAT_DELAYS = DELAYS | {"ecg": DELAYS["ecg1"], "ppg": PULSE_DELAY}
PRESSURES = ["systolic", "diastolic", "mean"]
EACH_SECOND = slice(TICK_HZ - 1, None, TICK_HZ)  # of the ticks
LONGEST_GOLDEN_H = 25
STATE_NAMES = [state.name.lower() for state in SourceState]

Tap = Callable[[Outputs], object]  # is shown all the outputs, a chunk at a time


@dataclass(frozen=True)
class Results:
    vitals: pd.DataFrame
    beats: pd.DataFrame
    alarms: pd.DataFrame
    summary: dict[str, Any]
    signature: dict[str, Any] | None = None  # if there is one at the end
    answers: list[dict[str, str]] = field(default_factory=list)  # to the host's queries
    codes: pd.DataFrame = field(default_factory=pd.DataFrame)

    def timed(self, wiring: Wiring) -> "Results":
        """With times from the start of the recording, not of the replay; and by its clock."""
        tables = {name: getattr(self, name) for name in ("vitals", "beats", "alarms", "codes")}
        for name, table in tables.items():
            times = [x for x in ("time_s", "reported_s", "start_s", "end_s") if x in table]
            added = {x: (table[x] + wiring.origin_s).round(3) for x in times if wiring.origin_s}
            if wiring.start and name != "beats":
                added["clock"] = clock_times(wiring.start, table[times[0]] + wiring.origin_s)
            tables[name] = table.assign(**added)
        start = wiring.start and str(clock_times(wiring.start, [0])[0])
        summary = self.summary | {"start": start, "from_s": wiring.origin_s}
        return replace(self, summary=summary, **tables)


def run_wiring(
    wiring: Wiring,
    settings: Settings,
    engine: str,
    host: Host | None,
    tap: Tap = lambda chunk: None,
) -> Outputs:
    """The Verilog is fed in chunks. Of the ticks, those that end a second are kept."""
    if engine == "golden" and wiring.frames > LONGEST_GOLDEN_H * 3600 * FRAME_HZ:
        raise VitalvoteError(
            f"the golden model holds a whole recording in memory, and takes {LONGEST_GOLDEN_H} "
            "hours at most; leave out --engine golden"
        )
    if engine != "rtl":
        outputs = run_top(wiring.top, inputs_for(wiring, settings, host), engine)
        tap(outputs)
        return outputs._replace(ticks=_each_second(outputs.ticks))

    def chunks() -> Iterator[Outputs]:
        module = simulated(wiring.top, settings.word_lengths)
        for chunk in stream_verilog(module, input_chunks(wiring, settings, host)):
            tap(chunk)
            yield chunk

    return joined(chunks(), EACH_SECOND)


def replay(
    wiring: Wiring,
    settings: Settings = DEFAULT_SETTINGS,
    engine: str = "rtl",
    host: Host | None = None,
    tap: Tap = lambda chunk: None,
) -> Results:
    codes = CodeLog()

    def note(chunk: Outputs) -> None:
        codes.add(chunk.ticks)
        tap(chunk)

    outputs = run_wiring(wiring, settings, engine, host, note)
    signals, row = wiring.signals, outputs.ticks
    table = _vote_columns(row, settings.ranks.high) | _quality(row, wiring)
    if wiring.top == "monitor":
        table |= diagnosis_columns(row, outputs.events["glucose"])
    table["hardware_fault"] = texts(row["safety_causes"], cause_names)
    vitals, beats = pd.DataFrame(table, copy=False), _beats(outputs, wiring)
    reasons = Reasons(row, beats, outputs.events.get("glucose", {}), wiring, settings)
    alarms = alarm_table(outputs.events.get("log"), wiring, reasons)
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
        "audible": alarms.alarm[alarms.audible == 1].value_counts(sort=False).to_dict(),
        "settings": asdict(settings),
    }
    if outputs.cycles is not None:
        mean = np.average(np.arange(len(outputs.cycles)), weights=outputs.cycles)
        summary["cycles_per_frame"] = {"mean": round(mean, 1), "most": len(outputs.cycles) - 1}
    if wiring.top == "core":
        return Results(vitals, beats, alarms, summary, codes=codes.table())
    was_ready, *words, is_ready = outputs.events["stored"]["word"].tolist()
    signature = signature_of(words, wiring.record) if was_ready and is_ready else None
    said = answers(outputs.events["answer"], wiring)
    return Results(vitals, beats, alarms, summary, signature, said, codes.table())


def _each_second(ticks: Columns) -> Columns:
    return {name: values[EACH_SECOND] for name, values in ticks.items()}


def vitals_table(ticks: Columns) -> pd.DataFrame:
    """The outputs as they stand at the end of each whole second."""
    return pd.DataFrame(_vote_columns(_each_second(ticks)))


def _vote_columns(row: Columns, high: int = HIGH) -> Columns:
    """`high` is the mask of the alarms of high priority."""

    def where(value: str, valid: str, digits: int) -> np.ndarray:
        return np.where(row[valid], np.round(row[value], digits), np.nan)

    table = {
        "time_s": np.arange(1, len(row["vote_bpm"]) + 1),
        "hr": where("vote_bpm", "vote_valid", 2),
        "hr_a": where("a_bpm", "a_valid", 2),
        "hr_b": where("b_bpm", "b_valid", 2),
        "r": where("vote_r", "vote_r_defined", 4),
        "case": row["vote_case"],
        "code": texts(row["vote_code"], lambda code: f"{CODE_PREFIX}{code}"),
        "mode": texts(row["vote_mode"], MODE_NAMES),
        "alarm": row["vote_alarm"].astype(int),
        "fault": row["vote_fault"].astype(int),
        "severity": texts(row["vote_severity"], lambda level: Severity(level).name.lower()),
        "evidence_a": texts(row["vote_evidence_a"], evidence_names),
        "evidence_b": texts(row["vote_evidence_b"], evidence_names),
        "vote_alarm": row["vote_alarm"].astype(int),
    }
    if "patient_heart" in row:
        for name, states in (("heart", Heart), ("circulation", Circulation)):
            table[name] = texts(row[f"patient_{name}"], [state.name.lower() for state in states])
    if "alarms_kept" not in row:
        return table
    highest = np.maximum(row["panel_patient"], row["panel_technical"])
    kept = row["alarms_kept"]
    return table | {
        "alarm": np.logical_or(row["vote_alarm"], kept & high).astype(int),
        "alarms": texts(kept, alarm_names),
        "priority": texts(highest, lambda level: Priority(level).name.lower()),
        "hr_confirmed": where("hr_bpm", "hr_valid", 2),
        "hr_replaced": row["hr_replaced"].astype(int),
        "pr_confirmed": where("pr_bpm", "pr_valid", 2),
        "viable": row["fusion_viable"].astype(int),
        "spo2": where("oximetry_spo2", "oximetry_spo2_valid", 1),
        "pi": where("oximetry_pi", "oximetry_pi_valid", 2),
        "paced": row["paced"].astype(int),
        "pulse_deficit": row["pulse_deficit"].astype(int),
    }


def _quality(row: Columns, wiring: Wiring) -> Columns:
    """Each source's state. An ECG has a level; a pulse is `good` or `bad`, and regular or not."""
    table = {}
    for port in (x for x in wiring.traces if x not in wiring.voted and f"state_{x}" in row):
        table[f"state_{port}"] = texts(row[f"state_{port}"], STATE_NAMES)
    for channel, port in zip("ab", wiring.voted, strict=True):
        if f"state_{port}" in row:
            table[f"state_{channel}"] = texts(row[f"state_{port}"], STATE_NAMES)
        if f"quality_{port}" in row:
            table[f"quality_{channel}"] = row[f"quality_{port}"]
        elif f"quality_{port}_poor" in row:
            bad = (row[f"quality_{port}_poor"] != 0) | (row[f"{channel}_valid"] == 0)
            table[f"quality_{channel}"] = texts(bad, ("good", "bad"))
            table[f"regular_{channel}"] = row[f"quality_{port}_regular"].astype(int)
    return table


def _beats(outputs: Outputs, wiring: Wiring) -> pd.DataFrame:
    channels, tables = dict(zip(wiring.voted, "ab", strict=True)), []
    for port, trace in wiring.traces.items():
        channel = channels.get(port, port)
        beats = outputs.events[f"beat_{channel if wiring.top == 'core' else port}"]
        table = _timed(beats, BEAT_DELAYS[port], channel, trace.name)
        if "good" in beats:
            table["quality"] = texts(beats["good"], ("bad", "good"))
        if port == "abp":
            pressures = pd.DataFrame(outputs.events["pressure"]).set_index("frame")
            table[PRESSURES] = pressures[PRESSURES].reindex(beats["frame"]).round(1).to_numpy()
        tables.append(table)
    if {"ecg1", "ecg2"} <= set(wiring.traces):
        names = "+".join(wiring.traces[port].name for port in ("ecg1", "ecg2"))
        tables.append(_timed(outputs.events["pair"], DELAYS["ecg1"], "leads", names))
    table = pd.concat(tables, ignore_index=True)
    del tables
    order = np.argsort(table.time_s.to_numpy(), kind="stable")
    # A column at a time: a day of five detectors is too large to copy whole.
    return pd.DataFrame({name: table.pop(name).array[order] for name in list(table)}, copy=False)


def _timed(beats: Columns, delay: int, channel: str, signal: str) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "time_s": np.maximum(beats["frame"] - beats["late"] - delay, 0) / FRAME_HZ,
            "reported_s": beats["frame"] / FRAME_HZ,
            "channel": channel,
            "signal": signal,
            "kind": texts(
                beats.get("kind", np.full(len(beats["frame"]), BeatKind.UNKNOWN)), KIND_LETTERS
            ),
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
