"""The log of negation codes: each spell of one case of the truth table, for each vital sign."""

import numpy as np
import pandas as pd

from ...golden.spec.codes import CODE_ADVICE, CODE_BASE, CODE_PREFIX, Severity
from ...golden.spec.timing import TICK_HZ
from ...golden.spec.vitals import VITALS
from ...golden.voting.truth_table import truth_table
from .columns import Columns, texts

CASE_PORTS = {"heart_rate": "vote_case"} | {name: f"vitals_{name}_case" for name in VITALS}
_SEVERITIES = [truth_table(not n & 1, not n & 2, not n & 4).severity for n in range(8)]
_DESCRIPTIONS = {
    "code": [f"{CODE_PREFIX}{CODE_BASE + case}" for case in CODE_ADVICE],
    "severity": [Severity(level).name.lower() for level in _SEVERITIES],
    "cause": [cause for cause, _ in CODE_ADVICE.values()],
    "remedy": [remedy for _, remedy in CODE_ADVICE.values()],
}


class CodeLog:
    """It is shown every tick, a chunk at a time, and keeps the cases alone."""

    def __init__(self) -> None:
        self.cases = {vital: bytearray() for vital in CASE_PORTS}

    def add(self, ticks: Columns) -> None:
        for vital, port in CASE_PORTS.items():
            self.cases[vital] += ticks[port].astype(np.uint8).tobytes() if port in ticks else b""

    def table(self) -> pd.DataFrame:
        """A spell that outlasts the recording ends with it."""
        spells = []
        for vital, logged in self.cases.items():
            cases = np.frombuffer(logged, np.uint8)
            starts = np.flatnonzero(np.diff(cases, prepend=0))
            times = np.minimum(np.r_[starts + 1, len(cases)], len(cases)) / TICK_HZ
            found = {"start_s": times[:-1], "end_s": times[1:], "vital": vital}
            found |= {name: texts(cases[starts] - 1, each) for name, each in _DESCRIPTIONS.items()}
            spells.append(pd.DataFrame(found))
        return pd.concat(spells).sort_values("start_s", kind="stable", ignore_index=True)
