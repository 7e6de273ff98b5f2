"""`vitalvote glucose`."""

from argparse import Namespace
from pathlib import Path

import numpy as np
import pandas as pd

from ..golden.spec.alarm_codes import alarm_names
from ..golden.spec.errors import VitalvoteError
from ..golden.spec.readout import FEWEST_SENSORS, SENSORS
from ..golden.spec.settings import DEFAULT_SETTINGS, Settings
from ..verif.recordings.glucose_file import read_glucose
from ..verif.replay.columns import texts
from ..verif.replay.glucose import conditions, fuse
from .output import results_folder, write_csv


def glucose(
    readings: str | Path,
    out: str | Path,
    settings: Settings = DEFAULT_SETTINGS,
    *,
    engine: str = "rtl",
) -> pd.DataFrame:
    """Write and return glucose.csv: the fused value, and each sensor's state, for each row."""
    sensors = read_glucose(Path(readings))
    names, fewest = list(sensors), max(FEWEST_SENSORS, 2 * settings.glucose_faults + 1)
    if not fewest <= len(names) <= SENSORS:
        raise VitalvoteError(
            f"{readings} has {len(names)} sensor columns; with glucose_faults = "
            f"{settings.glucose_faults} the readout takes {fewest} to {SENSORS}"
        )
    with results_folder(Path(out), [readings]) as folder:
        fused = fuse(sensors.to_numpy(), settings, engine)
        table = pd.DataFrame(
            {
                "time": sensors.index,
                "glucose_mmol_l": fused["mmol_l"].round(3),
                "excluded": [
                    ";".join(name for bit, name in enumerate(names) if mask >> bit & 1)
                    for mask in fused["excluded"].tolist()
                ],
                "alarm": (fused["valid"] == 0).astype(int),
            }
        )
        for bit, name in enumerate(names):
            worn, present, rescaled = (
                fused[key] >> bit & 1 == 1 for key in ("worn", "present", "rescaled")
            )
            states = ["replace", "missing", "recalibrated"]
            table[f"{name}_state"] = np.select([worn, ~present, rescaled], states, "ok")
        table["alarms"] = texts(conditions(fused, settings, engine), alarm_names)
        write_csv(table, folder / "glucose.csv")
    return table


def main(arguments: Namespace, settings: Settings) -> int:
    table = glucose(arguments.readings, arguments.out, settings, engine=arguments.engine)
    print(f"{len(table)} readings, {table.alarm.sum()} of them with no value. At the end:")
    for column, state in table.iloc[-1, 4:-1].items():
        print(f"  {column.removesuffix('_state')}: {state}")
    for end in ("low", "high"):
        if count := table.alarms.str.contains(f"glucose_{end}").sum():
            print(f"Glucose was {end} in {count} of them")
    print(f"Wrote glucose.csv in {arguments.out}")
    return 0
