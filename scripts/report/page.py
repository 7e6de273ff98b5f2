"""The page's text and tables, and the data for its plots."""

import json
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
import pandas as pd

from ...golden.spec.alarm_codes import Alarm, Priority
from ...golden.spec.codes import KIND_LETTERS, MODE_NAMES
from ...golden.spec.fuzzy import STATUS_MEANING
from ...golden.spec.timing import FRAME_HZ
from ...verif.recordings.start import clock_times
from ...verif.replay.results import STATE_NAMES, Results
from ...verif.replay.wiring import Wiring
from .packing import PIECE_S, kept_pieces, packed, write_wave
from .summaries import HOUR_S, Timer, duration, fault_codes, hours, limits, rows, uptime

TRENDS = (
    *("hr", "hr_a", "hr_b", "r", "patient_status", "system_status", "global_status"),
    *("spo2_voted", "resp", "systolic", "temp"),
)
MOST_SPELLS = 6  # of one alarm, whose times are listed
MOST_POINTS = 3000  # in the Bland-Altman plot


def write_report(
    results: Results, wiring: Wiring, path: Path, labels: Sequence[tuple[float, str]] = ()
) -> None:
    """The times of `results` and `labels` are from the start of the replay."""
    start, origin_s = wiring.start, wiring.origin_s
    day_s = origin_s + (start.hour * 3600 + start.minute * 60 + start.second if start else 0)

    def when(time_s: float) -> str:
        return (
            str(clock_times(start, [origin_s + time_s])[0]).rstrip("Z")[-8:]
            if start
            else duration(origin_s + time_s)
        )

    vitals, summary, alarms = results.vitals, results.summary, _alarms(results)
    silent = (alarms.verdict == "kept") & (alarms.audible == 0)
    alarms = alarms.assign(shown_as=alarms.verdict.mask(silent, "silent"))
    alarms["spans"] = list(map(_spells, alarms.itertuples()))
    here, modes = files(__package__), vitals["mode"].map(MODE_NAMES.index).to_numpy()
    before, after = (here / "report.html").read_text("utf-8").split("<!-- waveforms -->")
    channels = [f"{c.upper()}: {name or 'none'}" for c, name in summary["signals"].items()]
    engine = "generated Verilog" if summary["engine"] == "rtl" else "golden model"
    facts = [duration(len(vitals)), *channels, f"{summary['top']}, {engine}"]
    if start or origin_s:
        began = clock_times(start, [origin_s])[0] if start else when(0)
        facts.insert(0, f"from {began}".replace("T", " ").replace("Z", " UTC"))
    facts += [f"injected: {fault}" for fault in summary["faults"]]
    facts += [f"not replayed: {', '.join(summary['unused'])}"] * bool(summary["unused"])
    warnings = "".join(f"<p>{escape(text)}</p>" for text in summary.get("warnings", ()))
    changes = np.flatnonzero(np.diff(modes)).tolist()
    kept = kept_pieces(wiring.frames, [*alarms.sort_values("verdict").start_s, *changes])
    texts = {
        "record": escape(summary["record"]),
        "facts": escape(" · ".join(facts)),
        "warnings": warnings,
        "tiles": _tiles(results, alarms),
        "alarms": "\n".join(_alarm_button(x, when) for x in alarms.itertuples()) or "<p>None.</p>",
        "limits": limits(summary["settings"], summary["top"]),
        "hours": hours(results, alarms, when, day_s % HOUR_S),
        "status": STATUS_MEANING * ("patient_status" in vitals),
        "codes": fault_codes(results.codes, when),
        "uptime": rows(map(uptime, (vitals.hr_a, vitals.hr_b, vitals.hr), ("A", "B", "Voted"))),
        "modes": rows(
            (mode, duration(seconds), f"{seconds / len(vitals):.1%}")
            for mode, seconds in summary["seconds_by_mode"].items()
        ),
    }
    with path.open("w", encoding="utf-8", errors="replace") as page:
        page.write(Template(before).substitute(texts))
        names, waves = dict(zip(wiring.voted, "ab", strict=True)), []
        for port, trace in (wiring.traces | wiring.extras).items():
            if port in wiring.traces or port == "resp":
                channel = names.get(port, port)
                beats = results.beats.loc[results.beats.channel == channel, ["time_s", "kind"]]
                frames = np.round(beats.time_s.to_numpy() * FRAME_HZ)
                marks = {
                    "channel": channel,
                    "beats": packed(np.diff(frames, prepend=0), "<u4"),
                    "kinds": packed(beats.kind.map(KIND_LETTERS.index).to_numpy(), "<u4"),
                }
                if f"state_{channel}" in vitals:
                    marks["states"] = packed(vitals[f"state_{channel}"].map(STATE_NAMES.index))
                waves.append(write_wave(page, port, trace, wiring.frames, kept) | marks)
        data = {
            "seconds": wiring.frames / FRAME_HZ,
            "pieceSeconds": PIECE_S,
            "frameHz": FRAME_HZ,
            "waves": waves,
            "trends": {n: packed(vitals[n]) for n in TRENDS if n in vitals and vitals[n].count()},
            "modes": packed(modes),
            "modeNames": MODE_NAMES,
            "stateNames": STATE_NAMES,
            "alarms": alarms.rename(columns={"start_s": "start", "end_s": "end"})[
                ["start", "end", "alarm", "shown_as", "priority", "spans"]
            ].to_dict("records"),
            "labels": labels,
            "origin": day_s,
            "byTheClock": bool(start),
            "opening": _first_that_matters(alarms),
            "agreement": _agreement(vitals),
        }
        scripts = {
            "data": json.dumps(data, allow_nan=False).replace("<", "\\u003c"),
            "plotly": (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8"),
            "script": "".join((here / x).read_text("utf-8") for x in ("strip.js", "report.js")),
        }
        page.write(Template(after).substitute(scripts))


def _alarms(results: Results) -> pd.DataFrame:
    """`core` keeps no log, so its voter's alarms are taken from the seconds."""
    if results.summary["top"] != "core":
        return results.alarms
    vitals = results.vitals
    edges = np.flatnonzero(np.diff(vitals.alarm, prepend=0, append=0)).reshape(-1, 2)
    reasons = [
        (Alarm.NO_RATE.row.seen if np.isnan(row.hr) else f"{row.hr:.0f} bpm is outside the limits")
        + f" (A: {row.evidence_a or 'sound'}; B: {row.evidence_b or 'sound'}; {row.code})"
        for row in vitals.iloc[edges[:, 0]].itertuples()
    ]
    spans = {"start_s": edges[:, 0] + 1, "end_s": np.minimum(edges[:, 1] + 1, len(vitals))}
    lengths = [f"0-{length}" for length in spans["end_s"] - spans["start_s"]]
    return (
        pd.DataFrame(spans)
        .assign(spans=lengths)
        .assign(alarm="voter", priority="high", verdict="kept", reason=reasons, audible=1, spells=1)
    )


def _first_that_matters(alarms: pd.DataFrame) -> int | None:
    """The first kept alarm of the highest priority. A low one that never sounded is left."""
    kept = alarms[alarms.verdict == "kept"]
    ranks = [Priority[name.upper()] for name in kept.priority]
    ranked = [
        (-rank, not row.audible, row.start_s, row.Index)
        for rank, row in zip(ranks, kept.itertuples(), strict=True)
        if row.audible or rank > Priority.LOW
    ]
    return int(min(ranked)[-1]) if ranked else None


def _tiles(results: Results, alarms: pd.DataFrame) -> str:
    summary = results.summary
    tiles = {
        "rate shown": f"{summary['seconds_shown'] / summary['seconds']:.1%}",
        "median bpm": f"{summary['hr_median']:.0f}" if summary["hr_median"] else "none",
        "alarms kept": (alarms.verdict == "kept").sum(),
        "of them sounded": alarms.audible.sum(),
        "rejected": (alarms.verdict == "rejected").sum(),
    }
    if causes := dict.fromkeys(" ".join(results.vitals.hardware_fault.unique()).split()):
        tiles["hardware fault"] = ", ".join(causes)
    return "".join(f"<div><b>{value}</b>{name}</div>" for name, value in tiles.items())


def _alarm_button(row: Any, when: Timer) -> str:
    silent = "silent" * (row.shown_as == "silent")
    verdict = ", ".join(filter(None, (row.priority, row.verdict, silent)))
    spells = [f"{when(start)} to {when(end)}" for start, end in row.spans]
    again = f" It came back at {', '.join(when(x) for x, _ in row.spans[1:MOST_SPELLS])}"
    again += f", and {len(spells) - MOST_SPELLS} times more." if spells[MOST_SPELLS:] else "."
    return (
        f'<button class="{row.priority} {row.shown_as}" data-alarm="{row.Index}">'
        f"<b>{escape(row.alarm)}</b><span>{spells[0]}</span>"
        f"<i>{verdict}: {escape(row.reason)}.{again * (len(spells) > 1)}</i></button>"
    )


def _spells(row: Any) -> list[list[float]]:
    return [[row.start_s + float(x) for x in span.split("-")] for span in row.spans.split()]


def _agreement(vitals: pd.DataFrame) -> dict[str, Any] | None:
    """A against B. Seconds that would be drawn on top of each other are one point."""
    a, b = vitals[["hr_a", "hr_b"]].dropna().to_numpy().T
    if len(a) < 2:
        return None
    for grid in 2.0 ** np.arange(-4, 6):
        rounded = np.round(np.c_[(a + b) / 2, a - b] / grid) * grid
        points, counts = np.unique(rounded, axis=0, return_counts=True)
        if len(points) <= MOST_POINTS:
            break
    limits = {"bias": (a - b).mean(), "reach": 1.96 * (a - b).std(ddof=1)}
    return limits | {"x": points[:, 0].tolist(), "y": points[:, 1].tolist(), "n": counts.tolist()}
