"""Rounds of readings through the readout alone, which needs no frames between them."""

import numpy as np

from ...golden.diagnosis.glucose_watch import glucose_watch
from ...golden.diagnosis.readout import Offer, Readout, Round
from ...golden.spec.formats import Floats, Ints
from ...golden.spec.readout import GLUCOSE
from ...golden.spec.settings import Settings
from ..conversion.convert import convert, simulated
from .columns import Columns, columns
from .compiled import Simulation


def fuse(readings: Floats, settings: Settings, engine: str, *, maintain: bool = True) -> Columns:
    """`readings` has a row a round and a column a sensor, with NaN where one is missing."""
    rounds, sensors = readings.shape
    present, sensor = np.isfinite(readings).ravel(), np.tile(np.arange(sensors), rounds)
    codes, last = GLUCOSE.codes(np.nan_to_num(readings).ravel()), sensor == sensors - 1
    if engine == "golden":
        readout = Readout()
        rows = zip(
            present.tolist(),
            sensor.tolist(),
            GLUCOSE.values(codes).tolist(),
            last.tolist(),
            strict=True,
        )
        steps = [
            readout.step(
                Offer(*row[:3], last=row[3]), settings.glucose_faults, settings.published, maintain
            )
            for row in rows
        ]
        results = columns(result=steps[sensors - 1 :: sensors])
    else:
        ports = {"offer_write": present, "offer_sensor": sensor, "offer_mmol_l": codes}
        given = {
            "faults": settings.glucose_faults,
            "published": settings.published,
            "maintain": maintain,
        }
        outputs = Simulation(simulated("readout")).run(
            {**ports, **given, "offer_last": last, "offer_fresh": 0}
        )
        results = {name: values[last] for name, values in outputs.items()}
        results["result_mmol_l"] = GLUCOSE.values(results["result_mmol_l"])
    table = {name.removeprefix("result_"): values for name, values in results.items()}
    return table | {"mmol_l": np.where(table["valid"], table["mmol_l"], np.nan)}


def conditions(fused: Columns, settings: Settings, engine: str) -> Ints:
    """A mask of alarms for each of the rounds that `fuse` gave."""
    low, high = (settings.ports()[f"limit_glucose_{end}"] for end in ("low", "high"))
    flags = {name: fused[name] != 0 for name in ("found", "valid")}
    table = fused | flags | {"mmol_l": np.nan_to_num(fused["mmol_l"])}
    rounds = Round._make(table[name] for name in Round._fields)
    tick = np.zeros(len(flags["found"]), bool)
    if engine == "golden":
        return glucose_watch(tick, rounds, low, high)
    given = columns(glucose=rounds, tick=tick) | {"glucose_mmol_l": GLUCOSE.codes(rounds.mmol_l)}
    return Simulation(convert("glucose_watch")).run(given | {"low": low, "high": high})[
        "conditions"
    ]
