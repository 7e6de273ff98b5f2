"""What a suite is, and how one is run."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.settings import Settings
from ..conversion.convert import simulated
from ..recordings.cases import Case
from ..recordings.readers import BatchReader
from ..replay.compiled import Simulation
from ..replay.controls import Host
from ..replay.results import Results, replay
from ..replay.wiring import Wiring
from ..stimulus.perturbations import noise_records
from .batch import run_cases
from .notes import has_notes
from .split import SPLITS, parts, record_name

Row = dict[str, Any]
TABLES = (".csv", ".tsv", ".txt", ".log", ".mat", ".bin")
NO_RECORDING = r"(?i)(readme|licen[cs]e|cases|records|sha256sums)\."


@dataclass(frozen=True)
class Setup:
    settings: Settings
    engine: str
    top: str
    noise: Path | None = None  # a record of motion noise
    seed: int = 0
    split: str | None = None  # one of SPLITS
    read: BatchReader = field(default_factory=BatchReader)
    count: int | None = None  # of the cases, from the first

    def replay(self, wiring: Wiring, host: Host | None = None) -> Results:
        return replay(wiring, self.settings, self.engine, host)

    def build(self) -> None:
        """Ahead of a local batch, so that a missing tool is one error and not one a case."""
        if self.engine == "rtl":
            Simulation(simulated(self.top, self.settings.word_lengths))


@dataclass
class Scored:
    rows: list[Row]
    points: pd.DataFrame = field(default_factory=pd.DataFrame)  # for the suite's plots


@dataclass(frozen=True)
class Suite:
    cases: Callable[[Path], list[Any]]
    score: Callable[[Any, Setup], Scored]
    totals: Callable[[pd.DataFrame], pd.DataFrame]
    plot: Callable[[pd.DataFrame, Path], None] | None = None
    needs_monitor: bool = False
    block: str | None = None  # that it runs alone, in place of a top
    points_file: str | None = None  # where its points are written as a table
    perturbed: "Suite | None" = None  # that is run in its place under --perturb
    drawn: bool = False  # its cases are no records, and it takes the split into account itself


class Outcome(NamedTuple):
    rows: pd.DataFrame
    totals: pd.DataFrame
    points: pd.DataFrame
    failures: list[str]  # cases that could not be scored
    changes: pd.DataFrame | None = None  # from the scores of other settings


def recordings_in(folder: Path) -> list[Path]:
    """Beside WFDB or EDF, a table is more likely a list or a note, unless it has annotations."""
    if not folder.is_dir():
        raise VitalvoteError(f"no such folder: {folder}")
    files = sorted(x for x in folder.iterdir() if x.is_file() and not x.name.startswith("."))
    records = [x.with_suffix("") for x in files if x.suffix == ".hea"]
    headed = set(records)
    own = [x for x in files if x.with_suffix("") not in headed]
    records += [x for x in own if x.suffix.lower() in (".edf", ".bdf", ".rec")]
    tables = [x for x in own if x.suffix.lower() in TABLES and not re.match(NO_RECORDING, x.name)]
    return sorted(records + [x for x in tables if not records or has_notes(x)])


def records_with(folder: Path, ending: str | tuple[str, ...], what: str) -> list[Path]:
    """Those that have a companion file with such an `ending`. EDF+ annotations count as `.atr`."""
    endings = (ending,) if isinstance(ending, str) else ending
    records = [x for x in recordings_in(folder) if any(has_notes(x, end) for end in endings)]
    if not records:
        raise VitalvoteError(f"{folder} has no recording with {what}")
    return records


def waveform_records(folder: Path) -> list[Path]:
    """A record named as another with an `n` added holds that one's bedside numbers."""
    if not (records := recordings_in(folder)):
        raise VitalvoteError(f"{folder} has no recording: WFDB, EDF, a table or a MATLAB file")
    numbers = {Path(f"{record}n") for record in records}
    return [record for record in records if record not in numbers]


def usual_noise(folder: Path) -> Path:
    """Where the record of electrode motion lies, beside a folder of records."""
    return folder.absolute().parent / "noise" / "em"


def percent(part: Any, whole: Any) -> Any:
    """Undefined where there is nothing to count."""
    return (100 * part / whole.where(whole > 0)).round(2)


def run_suite(
    suite: Suite, folder: Path, setup: Setup, jobs: int | None = None, scheduler: str | None = None
) -> Outcome:
    """A case that cannot be read is reported, and the rest go on. Rows keep the cases' order."""
    setup = replace(setup, top=suite.block or setup.top)
    cases, split = suite.cases(folder)[: setup.count], None if suite.drawn else setup.split
    if split:
        part_of = parts(map(record_name, cases))
        cases = [case for case in cases if part_of[record_name(case)] in SPLITS[split]]
        if not cases:
            raise VitalvoteError(f"{folder} has under three records, so none is held out")
    listed = [case.path for case in cases if isinstance(case, Case)]
    setup.read.check_names(listed or (recordings_in(folder) if folder.is_dir() else ()))
    if not scheduler:
        setup.build()
    reads = [usual_noise(folder), *noise_records(usual_noise(folder).parent).values()]
    results = run_cases(suite.score, cases, setup, jobs, scheduler, reads=reads)
    scored = [result for result in results if isinstance(result, Scored)]
    failures = [str(result) for result in results if isinstance(result, VitalvoteError)]
    if not scored:
        raise VitalvoteError(f"nothing in {folder} could be scored: {failures[0]}")
    rows = pd.DataFrame([row for case in scored for row in case.rows])
    totals = suite.totals(rows)
    if split:
        done = [(c, r) for c, r in zip(cases, results, strict=True) if isinstance(r, Scored)]
        part = [part_of[record_name(case)] for case, result in done for _ in result.rows]
        tables = {name: suite.totals(own) for name, own in rows.groupby(np.array(part), sort=False)}
        tables |= {"all": totals} if len(tables) > 1 else {}
        totals = pd.concat(tables, names=["part"]).reset_index("part").reset_index(drop=True)
        rows = rows.assign(part=part)
    return Outcome(rows, totals, pd.concat(case.points for case in scored), failures)
