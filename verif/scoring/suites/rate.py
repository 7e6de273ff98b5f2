"""The voted rate against a monitor, labelled beats or listed rates, on recordings as they are."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from ...recordings.recording import Kind
from ...replay.wiring import Wiring, wire
from ..annotations import read_reference
from ..notes import companion
from ..rates import SETTLING_S, bedside_rate, is_right_by_any, labelled_rates, listed_rate
from ..suite import Scored, Setup, Suite, percent, records_with


def cases(folder: Path) -> list[Path]:
    what = "the bedside monitor's numbers beside it, as NAMEn.hea, or labelled beats (.atr)"
    return records_with(folder, ("n.hea", ".atr", ".bpm"), f"{what}, or rates (.bpm)")


def references(record: Path, time_s: pd.Series) -> pd.DataFrame:
    """A column for each rate that is right."""
    if companion(record, "n.hea"):
        return bedside_rate(record, time_s).to_frame()
    if companion(record, ".bpm"):
        return listed_rate(record, time_s).to_frame()
    return labelled_rates(read_reference(record), time_s)


def wired(record: Path, setup: Setup) -> Wiring:
    """A list of rates is taken from the ECG, so beside one only the PPGs are replayed."""
    recording = setup.read(record)
    if companion(record, ".bpm") and (fingers := recording.of_kind(Kind.PPG)):
        recording = replace(recording, signals=tuple(fingers))
    return wire(recording, top=setup.top)


def score(record: Path, setup: Setup) -> Scored:
    vitals = setup.replay(wired(record, setup)).vitals
    vitals = vitals[vitals.time_s > SETTLING_S]
    rates = references(record, vitals.time_s)
    scored = rates.notna().any(axis=1)
    right = is_right_by_any(vitals.hr, rates)
    row = {
        "record": record.name,
        "seconds": len(vitals),
        "scored": scored.sum(),
        "right": right.sum(),
        "wrong": (scored & vitals.hr.notna() & ~right).sum(),
        "cases_5_to_8": (vitals.case >= 5).sum(),
        "alarm": vitals.vote_alarm.sum(),
    }
    return Scored([row])


def totals(rows: pd.DataFrame) -> pd.DataFrame:
    total = rows.drop(columns="record").sum().to_frame().T
    return pd.DataFrame(
        {
            "records": len(rows),
            "right_percent": percent(total.right, total.scored),
            "wrong_percent": percent(total.wrong, total.scored),
            "cases_5_to_8_percent": percent(total.cases_5_to_8, total.seconds),
            "alarm_percent": percent(total.alarm, total.seconds),
        }
    )


SUITE = Suite(cases, score, totals)
