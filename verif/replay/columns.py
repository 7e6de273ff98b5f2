"""Tables with a column for each port, and the step between physical units and port codes."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...golden.spec.formats import Q, WordLengths
from ...golden.spec.monitor import PRESSURE
from ...golden.spec.network import ACTIVATION, LOGIT_SUM
from ...golden.spec.oximetry import PERFUSION, SPO2
from ...golden.spec.readout import GLUCOSE
from ...golden.spec.vitals import MEASURE

Columns = dict[str, NDArray]


def columns(**groups: Any) -> Columns:
    """Name the golden model's values after the ports: `beat=Beats(...)` gives `beat_found`, ….

    A group is an array, a named tuple of groups, or a list with a named tuple for each row.
    """
    table: Columns = {}
    for name, group in groups.items():
        if isinstance(group, list) and group and hasattr(group[0], "_fields"):
            fields = dict(zip(group[0]._fields, map(list, zip(*group, strict=True)), strict=True))
        elif hasattr(group, "_fields"):
            fields = group._asdict()
        else:
            table[name] = np.asarray(group)
            continue
        table |= columns(**{f"{name}_{field}": values for field, values in fields.items()})
    return table


def fraction_format(port: str, words: WordLengths) -> Q | None:
    """The format of a port that has fraction bits, by the ending of its name."""
    patterns = {
        r"(?!.*(low|high|tolerance|brady|tachy|vtach)_)(.*_)?bpm": words.rate,
        r".*_r": words.r,
        r"(.*_)?(systolic|diastolic|mean)": PRESSURE,
        r"threshold": words.r_threshold,
        r".*_height": words.height,
        r".*_(vt|vf|logit_.*)(?<!in_vt)": ACTIVATION,
        r"told_ventricular": LOGIT_SUM,
        r".*_spo2": SPO2,
        r".*_pi": PERFUSION,
        r".*_reading": MEASURE,
        r"(.*_)?mmol_l": GLUCOSE,
    }
    return next((q for pattern, q in patterns.items() if re.fullmatch(pattern, port)), None)


def to_codes(table: Mapping[str, Any], words: WordLengths, **formats: Q) -> Columns:
    found = {name: formats.get(name) or fraction_format(name, words) for name in table}
    return {
        name: q.codes(table[name]) if q else np.asarray(table[name]) for name, q in found.items()
    }


def to_units(table: Columns, words: WordLengths, **formats: Q) -> Columns:
    found = {name: formats.get(name) or fraction_format(name, words) for name in table}
    return {name: q.values(table[name]) if q else table[name] for name, q in found.items()}


def texts(codes: NDArray, names: Sequence[str] | Callable[[int], str]) -> NDArray:
    """Each code's name. Rows share their strings, which keeps a long table small."""
    distinct, which = np.unique(codes.astype(np.int64), return_inverse=True)
    name = names if callable(names) else names.__getitem__
    return np.array([name(code) for code in distinct.tolist()], dtype=object)[which]
