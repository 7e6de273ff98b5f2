"""The voted rate against the bedside monitor's, on recordings as they are."""

from pathlib import Path

import pandas as pd

from ...replay.wiring import wire
from ...stimulus.readers import read_recording
from ..rates import SETTLING_S, bedside_rate, bedside_records, is_right
from ..suite import Scored, Setup, Suite, percent


def score(record: Path, setup: Setup) -> Scored:
    vitals = setup.replay(wire(read_recording(record), top=setup.top)).vitals
    vitals = vitals[vitals.time_s > SETTLING_S]
    reference = bedside_rate(record, vitals.time_s)
    right = is_right(vitals.hr, reference)
    row = {
        "record": record.name,
        "seconds": len(vitals),
        "scored": reference.notna().sum(),
        "right": right.sum(),
        "wrong": (reference.notna() & vitals.hr.notna() & ~right).sum(),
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


SUITE = Suite(bedside_records, score, totals)
