"""The columns of vitals.csv that come from diagnosis."""

from collections.abc import Iterable
from enum import IntEnum
from typing import Any

import numpy as np

from ...golden.spec.codes import MODE_NAMES
from ...golden.spec.fuzzy import Condition, Part, Test
from ...golden.spec.signature import MEMBERS, Artefact
from ...golden.spec.timing import FRAME_HZ
from ...golden.spec.vitals import PORT_SCALES
from .columns import Columns, texts

VITAL_COLUMNS = {
    "respiration": "resp",
    "pressure": "systolic",
    "temperature": "temp",
    "spo2": "spo2_voted",
}


def diagnosis_columns(row: Columns, glucose: Columns) -> dict[str, Any]:
    """`row` has the outputs at the end of each second, and `glucose` those of each round."""
    table: dict[str, Any] = {}
    for vital, column in VITAL_COLUMNS.items():
        reading = (row[f"vitals_{vital}_reading"] / PORT_SCALES[vital]).round(2)
        table[column] = np.where(row[f"vitals_{vital}_valid"], reading, np.nan)
        mode = texts(row[f"vitals_{vital}_mode"], MODE_NAMES)
        measured = np.logical_or.accumulate(
            row[f"vitals_{vital}_valid"] | row[f"vitals_{vital}_alarm"]
        )
        table[f"{column.removesuffix('_voted')}_mode"] = np.where(measured, mode, "")
    table["glucose_mmol_l"] = np.full(len(row["status_patient"]), np.nan)
    shown = glucose["valid"] != 0
    table["glucose_mmol_l"][glucose["frame"][shown] // FRAME_HZ] = glucose["mmol_l"][shown].round(2)
    return table | {
        "signature": texts(row["signature_ready"], ("training", "ready")),
        "signature_flags": _listed(row["signature_flags"], MEMBERS),
        "majority": row["signature_majority"].astype(int),
        **{
            f"artefact_{name}": _named(row[f"artefact_{name}"], Artefact)
            for name in ("ecg", "hr", "abp")
        },
        "patient_status": row["status_patient"],
        "system_status": row["status_system"],
        "global_status": row["status_overall"],
        "conditions": _listed(row["status_conditions"], [str(c.name).lower() for c in Condition]),
        "test_request": _named(row["trouble_request"], Test),
        "faulty_part": _named(row["trouble_part"], Part),
        "faulty_lead": np.where(
            np.isin(row["trouble_part"], (Part.NONE, Part.MOTION)),
            "",
            texts(row["trouble_lead"], ("ecg1", "ecg2")),
        ),
    }


def _named(codes: np.ndarray, kind: type[IntEnum]) -> np.ndarray:
    return texts(codes, ["", *(member.name.lower() for member in kind if member)])


def _listed(masks: np.ndarray, names: Iterable[str]) -> np.ndarray:
    bits = list(enumerate(names))
    return texts(masks, lambda mask: " ".join(name for bit, name in bits if mask >> bit & 1))
