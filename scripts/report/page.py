"""The page's text and tables, and the data for its plots."""

import json
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
import pandas as pd

from ...golden.spec.alarm_codes import Alarm, Priority
from ...golden.spec.codes import KIND_LETTERS, MODE_NAMES
from ...golden.spec.timing import FRAME_HZ
from ...verif.replay.results import Results
from ...verif.replay.wiring import Wiring
from .packing import PIECE_S, kept_pieces, packed, write_wave

TRENDS = (
    *("hr", "hr_a", "hr_b", "r", "patient_status", "system_status", "global_status"),
    *("spo2_voted", "resp", "systolic", "temp"),
)
MOST_POINTS = 3000  # in the Bland-Altman plot


def write_report(results: Results, wiring: Wiring, path: Path) -> None:
    vitals, summary, alarms = results.vitals, results.summary, _alarms(results)
    silent = (alarms.verdict == "kept") & (alarms.audible == 0)
    alarms = alarms.assign(shown_as=alarms.verdict.mask(silent, "silent"))
    here, modes = files(__package__), vitals["mode"].map(MODE_NAMES.index).to_numpy()
    before, after = (here / "report.html").read_text("utf-8").split("<!-- waveforms -->")
    channels = [f"{c.upper()}: {name or 'none'}" for c, name in summary["signals"].items()]
    engine = "generated Verilog" if summary["engine"] == "rtl" else "golden model"
    facts = [_duration(len(vitals)), *channels, f"{summary['top']}, {engine}"]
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
        "alarms": "\n".join(map(_alarm_button, alarms.itertuples())) or "<p>None.</p>",
        "codes": _codes(results.codes),
        "uptime": _rows(map(_uptime, (vitals.hr_a, vitals.hr_b, vitals.hr), ("A", "B", "Voted"))),
        "modes": _rows(
            (mode, _duration(seconds), f"{seconds / len(vitals):.1%}")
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
                waves.append(write_wave(page, port, trace, wiring.frames, kept) | marks)
        data = {
            "seconds": wiring.frames / FRAME_HZ,
            "pieceSeconds": PIECE_S,
            "frameHz": FRAME_HZ,
            "waves": waves,
            "trends": {n: packed(vitals[n]) for n in TRENDS if n in vitals and vitals[n].count()},
            "modes": packed(modes),
            "modeNames": MODE_NAMES,
            "alarms": alarms[["start_s", "end_s", "alarm", "shown_as", "priority"]].values.tolist(),
            "opening": _first_that_matters(alarms),
            "agreement": _agreement(vitals),
        }
        scripts = {
            "data": json.dumps(data, allow_nan=False).replace("<", "\\u003c"),
            "plotly": (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8"),
            "script": (here / "report.js").read_text("utf-8"),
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
    return pd.DataFrame(spans).assign(
        alarm="voter", priority="high", verdict="kept", reason=reasons, audible=1, spells=1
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


def _duration(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    hours = f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else str(minutes)
    return f"{hours}:{rest:02}"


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


def _alarm_button(row: Any) -> str:
    silent = "silent" * (row.shown_as == "silent")
    notes = (row.priority, row.verdict, silent, f"{row.spells} spells" * (row.spells > 1))
    verdict = ", ".join(filter(None, notes))
    return (
        f'<button class="{row.priority} {row.shown_as}" data-alarm="{row.Index}">'
        f"<b>{escape(row.alarm)}</b><span>{_duration(row.start_s)} to {_duration(row.end_s)}</span>"
        f"<i>{verdict}: {escape(row.reason)}</i></button>"
    )


def _codes(codes: pd.DataFrame) -> str:
    """Each negation code of a fault, with how often and how long it stood."""
    faults, items = codes[codes.severity != "none"], []
    for (vital, code), spells in faults.groupby(["vital", "code"]):
        first, total = spells.iloc[0], _duration((spells.end_s - spells.start_s).sum())
        items.append(
            f"<details><summary>{code}, {first.severity}: {str(vital).replace('_', ' ')}, "
            f"{total} in all</summary><p>Spells: {len(spells)}, from {_duration(first.start_s)}. "
            f"Likely cause: {first.cause}. Remedy: {first.remedy}.</p></details>"
        )
    return "\n".join(items) or "<p>None.</p>"


def _uptime(rate: pd.Series, name: str) -> Sequence[str]:
    down = rate.isna().to_numpy()
    edges = np.flatnonzero(np.diff(down, prepend=False, append=False))
    times = ((~down).sum(), down.sum(), np.diff(edges)[::2].max(initial=0))
    return name, f"{1 - down.mean():.1%}", *map(_duration, times)


def _rows(rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"<tr><td>{'<td>'.join(cells)}" for cells in rows)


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
