"""The report's tables: the hours, the uptime, the fault codes and the limits."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from ...verif.replay.results import Results

HOUR_S = 3600
Timer = Callable[[float], str]  # gives a time of the replay as the page shows it


def duration(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    hours = f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else str(minutes)
    return f"{hours}:{rest:02}"


def rows(table: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"<tr><td>{'<td>'.join(cells)}" for cells in table)


def uptime(rate: pd.Series, name: str) -> Sequence[str]:
    down = rate.isna().to_numpy()
    edges = np.flatnonzero(np.diff(down, prepend=False, append=False))
    times = ((~down).sum(), down.sum(), np.diff(edges)[::2].max(initial=0))
    return name, f"{1 - down.mean():.1%}", *map(duration, times)


def fault_codes(codes: pd.DataFrame, when: Timer) -> str:
    """Each negation code of a fault, with how often and how long it stood."""
    faults, items = codes[codes.severity != "none"], []
    for (vital, code), spells in faults.groupby(["vital", "code"]):
        first, total = spells.iloc[0], duration((spells.end_s - spells.start_s).sum() + 0.5)
        items.append(
            f"<details><summary>{code}, {first.severity}: {str(vital).replace('_', ' ')}, "
            f"{total} in all</summary><p>Spells: {len(spells)}, from {when(first.start_s)}. "
            f"Likely cause: {first.cause}. Remedy: {first.remedy}.</p></details>"
        )
    return "\n".join(items) or "<p>None.</p>"


def hours(results: Results, alarms: pd.DataFrame, when: Timer, into_hour_s: int) -> str:
    """A row for each hour, of the clock if it is known. A short recording has none."""
    if len(vitals := results.vitals) <= HOUR_S:
        return ""

    def hour_of(seconds: pd.Series) -> pd.Series:
        return (seconds + into_hour_s) // HOUR_S

    beats, kept = results.beats, alarms[alarms.verdict == "kept"]
    counted = {
        "Ventricular beats": beats.time_s[(beats.kind == "V") & (beats.channel == "a")],
        "Alarms kept": kept.start_s,
        "Sounded": kept.start_s[kept.audible == 1],
        "High": kept.start_s[kept.priority == "high"],
    }
    counts = [hour_of(times).value_counts() for times in counted.values()]
    titles = {"hr": "Rate", "spo2_voted": "SpO2", "resp": "Breaths", "systolic": "Systolic"}
    titles = {name: x for name, x in titles.items() if name in vitals and vitals[name].count()}
    table = []
    for hour, own in vitals.groupby(hour_of(vitals.time_s - 1)):
        first, last = own.time_s.iloc[0] - 1, own.time_s.iloc[-1]
        cells = [f'<button data-view="{first},{last}">{when(first)}</button>']
        cells += [f"{own.hr.notna().mean():.0%}", *(_spread(own[name]) for name in titles)]
        table.append(cells + [str(count.get(hour, 0)) for count in counts])
    header = "<th>".join(["From", "Rate shown", *titles.values(), *counted])
    return (
        '<section id="hours"><h2>By the hour</h2><p>Each vital sign is its median, with its '
        f"lowest and highest.</p><table><tr><th>{header}\n{rows(table)}</table></section>"
    )


def _spread(values: pd.Series) -> str:
    return f"{values.median():.0f} ({values.min():.0f} to {values.max():.0f})" * bool(
        values.count()
    )


def limits(settings: Mapping[str, Any], top: str) -> str:
    """Those in force, in one line."""
    said = [f"heart rate {settings['low_bpm']} to {settings['high_bpm']}"]
    if top == "monitor":
        said += [
            "bradycardia {brady_bpm}, tachycardia {tachy_bpm}, VT {vtach_bpm}".format(**settings),
            "asystole {asystole_s} s, apnoea {apnoea_s} s".format(**settings),
            f"{settings['pvcs_per_minute']} ventricular beats a minute",
        ]
        titles = {"spo2": "SpO2", "pressure": "systolic", "respiration": "breaths"}
        for name, title in (titles | {"temperature": "temperature"}).items():
            said.append(f"{title} {settings[name]['low']:g} to {settings[name]['high']:g}")
    return escape("; ".join(said))
