"""The core's own lethal alarms against rhythm annotations. A record with none has no episodes."""

from pathlib import Path

import numpy as np
import pandas as pd

from ....golden.spec.alarm_codes import LETHAL, alarm_names
from ...replay.wiring import wire
from ...stimulus.readers import read_recording
from ..annotations import Spell, read_rhythms
from ..suite import Scored, Setup, Suite, percent, waveform_records

LETHAL_LABELS = ("VT", "VFL", "VF", "VFIB", "ASYS")
SHORTEST_S = 10  # of an episode that is scored
DUE_S = 10
SLACK_S = 5  # an alarm that starts this soon after a lethal rhythm, however short, is not false


def score(record: Path, setup: Setup) -> Scored:
    results = setup.replay(wire(read_recording(record)))
    alarms, seconds = results.alarms, results.summary["seconds"]
    kept = alarms[alarms.alarm.isin(alarm_names(LETHAL).split()) & (alarms.verdict == "kept")]
    row, delays = tally(kept, read_rhythms(record, seconds))
    points = pd.DataFrame({"record": record.name} | delays, columns=["record", *delays])
    return Scored([{"record": record.name, "seconds": seconds} | row], points)


def tally(kept: pd.DataFrame, spells: list[Spell]) -> tuple[dict[str, float], dict[str, list]]:
    """Alarms that overlap count as one. One that already sounds catches an episode at once."""
    lethal = [spell for spell in spells if spell.label in LETHAL_LABELS]
    episodes = [spell for spell in lethal if spell.end_s - spell.start_s >= SHORTEST_S]
    delays = [
        np.maximum(kept.start_s[(kept.end_s > start) & (kept.start_s <= end)].min() - start, 0)
        for _, start, end in episodes
    ]
    begins_anew = ~(kept.start_s <= kept.end_s.cummax().shift())
    joined = kept.groupby(begins_anew.cumsum()).agg({"start_s": "min", "end_s": "max"})
    false = [
        start
        for start, end in joined.itertuples(index=False)
        if not any(spell.start_s < end and start <= spell.end_s + SLACK_S for spell in lethal)
    ]
    noise = [spell for spell in spells if spell.label == "NOISE"]
    row = {
        "episodes": len(episodes),
        "caught": sum(delay <= DUE_S for delay in delays),
        "total_delay_s": round(sum(delay for delay in delays if delay <= DUE_S), 1),
        "longest_delay_s": round(pd.Series(delays, dtype=float).max(), 1),
        "false_alarms": len(false),
        "false_in_noise": sum(any(s <= at <= e + SLACK_S for _, s, e in noise) for at in false),
    }
    names = {"rhythm": [spell.label for spell in episodes]}
    return row, names | {"start_s": [spell.start_s for spell in episodes], "delay_s": delays}


def totals(rows: pd.DataFrame) -> pd.DataFrame:
    n = rows.drop(columns="record").sum().to_frame().T
    return pd.DataFrame(
        {
            "hours": (n.seconds / 3600).round(2),
            "episodes": n.episodes.astype(int),
            "caught_percent": percent(n.caught, n.episodes),
            "mean_delay_s": (n.total_delay_s / n.caught.where(n.caught > 0)).round(1),
            "false_alarms": n.false_alarms.astype(int),
            "false_in_noise": n.false_in_noise.astype(int),
            "false_per_hour": (n.false_alarms * 3600 / n.seconds).round(2),
        }
    )


SUITE = Suite(waveform_records, score, totals, needs_monitor=True, points_file="episodes.csv")
