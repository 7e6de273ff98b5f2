"""Records with the alarm and the numbers that are due, as FOLDER/cases.csv lists them."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....golden.spec.errors import VitalvoteError
from ....golden.spec.settings import PRESETS, Settings
from ...recordings.text_table import reading
from ...replay.results import Results, replay
from ...replay.wiring import wire
from ..rates import is_right
from ..spans import during, spans_of
from ..suite import Scored, Setup, Suite

MOSTLY = 0.9  # of the seconds
LASTS_S, SETTLES_S, STANDS_AFTER_S = 40, 5, 20
# The kept alarms that count for each word of the column `alarm`.
COUNTED = {
    "high": "priority == 'high'",
    "calm": "priority == 'high'",
    "patient": "priority != 'low' and kind == 'patient'",
    "heard": "priority != 'low' and audible == 1",
}


class Expected(NamedTuple):
    path: Path
    preset: str
    alarm: str
    alarm_s: tuple[float, float]
    column: str  # of vitals.csv, or none
    values: tuple[float, ...]  # that it may show; NaN is no value
    shown_s: tuple[float, float]

    @property
    def name(self) -> str:
        return self.path.name


def cases(folder: Path) -> list[Expected]:
    with reading(path := folder / "cases.csv") as encoding:
        table = pd.read_csv(path, dtype=str, keep_default_na=False, encoding=encoding)
        try:
            listed = [_expected(folder, row) for _, row in table.map(str.strip).iterrows()]
        except KeyError as error:
            raise VitalvoteError(f"there is no column {error}") from None
        if not listed:
            raise VitalvoteError("there are no rows under the header")
        return listed


def _expected(folder: Path, row: pd.Series) -> Expected:
    for column, choices in (("alarm", COUNTED), ("preset", PRESETS)):
        if row[column] not in choices:
            raise VitalvoteError(f"{column} is one of {', '.join(choices)}, not {row[column]!r}")
    if "by_s" in row:
        by_s = float(row["by_s"] or 0)
        alarm_s = (0, math.inf) if row["alarm"] == "calm" else (by_s, by_s + LASTS_S)
        shown_s = (by_s + SETTLES_S, by_s + SETTLES_S + LASTS_S)
        column, _, values = row["shows"].partition("=")
    else:
        alarm_s = shown_s = (float(row["from_s"]), float(row["to_s"]))
        column, values = ("", "") if row["hr"] == "any" else ("hr", f"{row['hr']} or none")
    numbers = tuple(float(x.replace("none", "nan")) for x in values.split(" or ") if x)
    path = folder / row["record"]
    return Expected(path, row["preset"], row["alarm"], alarm_s, column, numbers, shown_s)


def score(case: Expected, setup: Setup) -> Scored:
    settings = setup.settings
    if case.preset != settings.preset:
        own = {"rules": settings.rules, "word_lengths": settings.word_lengths}
        settings = Settings(preset=case.preset, **own)  # type: ignore[arg-type]
    results = replay(wire(setup.read(case.path), top=setup.top), settings, setup.engine)
    on, right = _alarm_share(case, results), _shown_share(case, results.vitals)
    passed = (on == 0 if case.alarm == "calm" else on >= MOSTLY) and not right < MOSTLY
    raised = results.alarms.query("verdict == 'kept' and priority == 'high'").alarm.unique()
    row = {"record": case.name, "alarm": case.alarm, "passed": passed}
    shares = {"alarm_percent": round(100 * on, 1), "shown_percent": round(100 * right, 1)}
    return Scored([row | shares | {"raised": " ".join(raised)}])


def _alarm_share(case: Expected, results: Results) -> float:
    """Of `core`, which has one alarm, that is taken for any."""
    (start, end), time_s = case.alarm_s, results.vitals.time_s.to_numpy()
    start += STANDS_AFTER_S * (case.alarm == "heard")
    if results.summary["top"] == "core":
        on = results.vitals.alarm.to_numpy() != 0
    else:
        kept = results.alarms.query(f"verdict == 'kept' and {COUNTED[case.alarm]}")
        on = during(spans_of(kept), time_s)
    if not (within := (start <= time_s) & (time_s < end)).any():
        raise VitalvoteError(f"{case.path} has no second from {start:g} to {end:g} s")
    return float(on[within].mean())


def _shown_share(case: Expected, vitals: pd.DataFrame) -> float:
    if not case.column:
        return math.nan
    if case.column not in vitals:
        raise VitalvoteError(f"{case.path}: vitals.csv has no column {case.column!r}")
    shown = vitals[case.column][vitals.time_s.between(*case.shown_s)].fillna(0)
    fits = [shown == 0 if math.isnan(value) else is_right(shown, value) for value in case.values]
    return float(np.any(fits, axis=0).mean())


def totals(rows: pd.DataFrame) -> pd.DataFrame:
    table = rows.groupby("alarm").passed.agg(cases="size", passed="sum")
    table.loc["all"] = table.sum()
    return table.reset_index()


SUITE = Suite(cases, score, totals)
