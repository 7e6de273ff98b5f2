"""A table tried on records that it was not fitted to, through the golden model's rules."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from ...golden.alarms.judge import Judge, Judgement
from ...golden.spec.alarm_codes import HIGH, Alarm, alarm_names
from ...golden.spec.settings import DEFAULT_SETTINGS
from ...golden.spec.timing import TICK_HZ, ticks
from ...golden.spec.vtach_table import Table
from ..recordings.cases import Case
from ..recordings.readers import read_recording
from ..replay.verdicts import wire_case
from ..replay.wiring import Wiring, wire
from ..scoring.annotations import read_reference, read_rhythms
from ..scoring.spans import SLACK_S, delay, kept_spans
from ..scoring.suite import Row
from ..scoring.suites import alarms, rhythms, runs
from .hearing import hear, judged

Tables = Mapping[str, Table]  # for each record, one that was fitted without it


def _judgements(wiring: Wiring, table: Table) -> list[Judgement]:
    return list(judged(hear(wiring), Judge(DEFAULT_SETTINGS, table)))


def _high_alarms(judgements: list[Judgement]) -> pd.DataFrame:
    """As in alarms.csv."""
    kept = np.array([0, *(judgement.alarms.kept & HIGH for judgement in judgements), 0])
    rows = [
        ((on + 1) / TICK_HZ, (off + 1) / TICK_HZ, alarm.name.lower(), "high", "kept")
        for alarm in Alarm
        for on, off in np.flatnonzero(np.diff(kept >> alarm & 1)).reshape(-1, 2)
    ]
    return pd.DataFrame(rows, columns=["start_s", "end_s", "alarm", "priority", "verdict"])


def try_alarm(case: Case, tables: Tables) -> Row:
    """A row of the `alarms` suite."""
    judgements = _judgements(wire_case(case), tables[case.record])
    raised = np.bitwise_or.reduce([j.alarms.kept for j in judgements[-ticks(alarms.OWN_S) :]])
    return {
        "record": case.record,
        "alarm": case.alarm.name.lower(),
        "truth": case.truth,
        "verdict": "rejected" if judgements[-1].alarms.refuted >> case.alarm & 1 else "kept",
        "raised": alarm_names(int(raised) & HIGH),
    }


def try_rhythms(record: Path, tables: Tables) -> Row:
    """A row of the `rhythms` suite."""
    judgements = _judgements(wire(read_recording(record)), tables[record.name])
    ours, seconds = _high_alarms(judgements), len(judgements) / TICK_HZ
    spells, lethal = read_rhythms(record, seconds), ours.alarm.isin(["asystole", "vfib", "vtach"])
    row = {"record": record.name, "seconds": seconds} | rhythms.tally(ours[lethal], spells)[0]
    return row | rhythms.tally_high(ours, spells)[0]


def try_runs(record: Path, tables: Tables) -> Row:
    """How many labelled runs there are, are raised, and are kept at both of the suite's queries."""
    labelled = read_reference(record).runs()
    judgements = _judgements(wire(read_recording(record)), tables[record.name]) if labelled else []
    ours = kept_spans(_high_alarms(judgements), "vtach", "vfib")

    def refuted(at_s: float) -> bool:
        masks = judgements[min(int(at_s * TICK_HZ), len(judgements)) - 1].alarms
        return bool(masks.refuted >> Alarm.VTACH & 1)

    return {
        "runs": len(labelled),
        "raised": sum(delay(ours, run.start_s, run.end_s + SLACK_S) >= 0 for run in labelled),
        "kept": sum(
            not any(refuted(run.beats_s[4] + after) for after in runs.QUERIES_S.values())
            for run in labelled
        ),
    }
