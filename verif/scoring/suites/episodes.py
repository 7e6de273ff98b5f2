"""Random patients, made from the databases in FOLDER, against what a nurse is owed."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import wfdb

from ....golden.spec.formats import Flags
from ....golden.spec.timing import FRAME_HZ, TICK_HZ
from ...replay.columns import Columns
from ...replay.controls import Host
from ...replay.results import Results, replay
from ...replay.wiring import wire
from ...stimulus import random_patient
from ...stimulus.course import LETHAL_RHYTHMS, NO_CIRCULATION, NO_RATE, STABLE, State
from ...stimulus.random_patient import GAINS, SIGNALS, Episode
from ...training.corpus import check_folders
from ...training.split import Part
from ..rates import is_right_by_any, mean_rates
from ..spans import during, kept_spans, spans_of
from ..suite import Scored, Setup, Suite, percent

COUNT = 2000
DUE_S, HEARD_S, RECOVERED_S, LASTING_S, WRONG_S = 10, 5, 20, 10, 5
CHECKS = ("silent", "unheard", "wrong_rate", "false_alarm")


class Drawn(NamedTuple):
    data: Path
    number: int

    @property
    def name(self) -> str:
        return f"episode{self.number}"


def cases(folder: Path) -> list[Drawn]:
    check_folders(folder, (), (*random_patient.BEATS_FROM, random_patient.PULSES_FROM))
    return [Drawn(folder, number) for number in range(COUNT)]


def lasted(flags: Flags, seconds: int) -> Flags:
    """The seconds that end so many in a row."""
    return pd.Series(flags).rolling(seconds).sum().to_numpy() == seconds


def _owed(made: Episode) -> tuple[Flags, Flags]:
    """The seconds in which a high alarm is due, and those in which some alarm is.

    A finger shows a pulse that stops only if it has felt one, and then stayed sound.
    """
    stopped, ecg, ppg, abp = made.during(*NO_CIRCULATION), *map(made.sound, ("ecg", "ppg", "abp"))
    still = stopped & ~made.during(State.COMPRESSIONS)
    watched, felt = np.zeros_like(ppg), lasted(ppg & made.during(*STABLE), DUE_S)
    for at in range(1, len(ppg)):
        watched[at] = ppg[at] and still[at] and (felt[at - 1] or watched[at - 1])
    shown = (ecg & made.during(*LETHAL_RHYTHMS), watched, abp & still)
    high = np.any([lasted(flags, DUE_S) for flags in shown], axis=0)
    return high, lasted(still & (ppg.any() or abp.any()), DUE_S)


def _unheard(made: Episode, alarmed: Flags, sound: Flags) -> Flags:
    """A new lethal state must sound, whatever was acknowledged before it began."""
    lethal = made.during(*LETHAL_RHYTHMS, *NO_CIRCULATION)
    unheard = np.zeros_like(lethal)
    for start in np.flatnonzero(lethal[1:] & ~lethal[:-1]) + 1:
        span = slice(start, end := start + DUE_S + HEARD_S)
        pressed = any(start <= at < end for at in made.acknowledged_s)
        unheard[span] |= alarmed[span].any() and not (pressed or sound[span].any())
    return unheard


def judged(made: Episode, setup: Setup) -> dict[str, int]:
    """The seconds in which each check fails. `core` has no panel, and no sound to check."""
    ticks: list[Columns] = []
    wiring, host = wire(made.recording, top=setup.top), Host(acknowledged_s=made.acknowledged_s)
    results = replay(
        wiring, setup.settings, setup.engine, host, lambda x: ticks.append(dict(x.ticks))
    )
    sound = np.concatenate([x.get("panel_sound", np.ones(len(x["vote_bpm"]))) for x in ticks])
    return checked(made, results, sound.reshape(-1, TICK_HZ).sum(axis=1) > 0)


def checked(made: Episode, results: Results, sound: Flags) -> dict[str, int]:
    """Of `core`, a high alarm is as a board has it."""
    vitals, alarms = results.vitals, results.alarms
    time_s = vitals.time_s.to_numpy() - 1 / FRAME_HZ  # the last frame of each second
    heard = vitals.alarm.to_numpy() != 0
    arrest = (vitals.circulation == "stopped") | (vitals.heart == "tachycardia")
    high = heard & (vitals.hr.isna() | arrest).to_numpy()
    if results.summary["top"] == "monitor":
        high = during(kept_spans(alarms), time_s)
        heard = during(spans_of(alarms[alarms.verdict == "kept"]), time_s)
    high_due, any_due = _owed(made)

    settled = np.any([lasted(made.during(state), DUE_S) for state in State], axis=0)
    right = is_right_by_any(vitals.hr, mean_rates(made.beats_s, vitals.time_s))
    wrong = settled & vitals.hr.notna() & (made.during(*NO_RATE) | ~right)

    seen = np.any([lasted(made.sound(x), RECOVERED_S) for x in GAINS], axis=0)
    well = seen & lasted(made.during(*STABLE), RECOVERED_S)
    failed = (
        (high_due & ~high) | (any_due & ~heard),
        _unheard(made, high_due & high, sound),
        lasted(wrong.to_numpy(), WRONG_S),
        lasted(well & high, LASTING_S),
    )
    due = {"due_s": int((high_due | any_due).sum())}
    return due | {f"{check}_s": int(x.sum()) for check, x in zip(CHECKS, failed, strict=True)}


def draw(data: Path, part: Part, seed: int, number: int) -> Episode:
    return random_patient.episode(random_patient.sources(data, part), seed, number)


def score(case: Drawn, setup: Setup) -> Scored:
    """`--split tuning` draws from the patients of the network's validation, and not its test."""
    part = Part.VALIDATION if setup.split == "tuning" else Part.TEST
    made = draw(case.data, part, setup.seed, case.number)
    found = judged(made, setup)
    story = {
        "record": case.name,
        "signals": " ".join(signal.name for signal in made.recording.signals),
        "course": ", ".join(f"{x.start // FRAME_HZ} {x.state}" for x in made.spells),
        "faults": ", ".join(f"{x.start_s}-{x.end_s} {x.sensor} {x.kind}" for x in made.faults),
    }
    failed = any(found[f"{check}_s"] for check in CHECKS)
    again = {"data": case.data, "part": part, "seed": setup.seed, "number": case.number}
    return Scored([story | found], pd.DataFrame([again] * failed))


def totals(rows: pd.DataFrame) -> pd.DataFrame:
    failed = pd.Series({check: (rows[f"{check}_s"] > 0).sum() for check in CHECKS})
    table = pd.DataFrame({"episodes": len(rows), "failed": failed})
    table["passed_percent"] = percent(len(rows) - failed, table.episodes)
    table["seconds"] = [rows[f"{check}_s"].sum() for check in CHECKS]
    return table.rename_axis("check").reset_index()


def save_failures(points: pd.DataFrame, folder: Path) -> None:
    """Each as a WFDB record."""
    for row in points.to_dict("records"):
        recording = draw(row["data"], Part(row["part"]), row["seed"], row["number"]).recording
        sensors = [SIGNALS[signal.name] for signal in recording.signals]
        wfdb.wrsamp(
            recording.name,
            FRAME_HZ,
            [{"ecg": "mV", "ppg": "NU", "abp": "mmHg"}[sensor] for sensor in sensors],
            [signal.name for signal in recording.signals],
            np.column_stack([signal.values[:] for signal in recording.signals]),
            fmt=["24"] * len(sensors),
            adc_gain=[GAINS[sensor] for sensor in sensors],
            baseline=[0] * len(sensors),
            write_dir=str(folder),
        )


SUITE = Suite(cases, score, totals, save_failures, drawn=True)
