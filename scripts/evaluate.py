"""`vitalvote evaluate`."""

import json
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from importlib import import_module
from pathlib import Path

import pandas as pd

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.settings import DEFAULT_SETTINGS, Settings, load_settings
from ..verif.recordings.readers import BatchReader
from ..verif.scoring import suites
from ..verif.scoring.changes import changes
from ..verif.scoring.split import SPLITS
from ..verif.scoring.suite import Outcome, Setup, run_suite
from .main import SUITES, reading_options
from .output import results_folder, write_csv

MOST_ROWS = 60  # a longer table is only written, not printed


def evaluate(
    suite: str,
    folder: str | Path,
    out: str | Path,
    settings: Settings = DEFAULT_SETTINGS,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    engine: str = "rtl",
    top: str = "monitor",
    noise: str | Path | None = None,
    seed: int = 0,
    perturb: bool = False,
    split: str | None = None,
    count: int | None = None,
    units: Mapping[str, str] | None = None,
    ignore: Sequence[str] = (),
    fs: float | None = None,
    decimal: str | None = None,
    columns: Sequence[str] = (),
    salvage: bool = False,
    against: Settings | None = None,
) -> Outcome:
    """Score a folder of records; write `<suite>.csv`, totals.csv, summary.json and any plots.

    The same cases are also scored with the settings `against`, and changes.csv has what differs.
    """
    if suite not in SUITES:
        raise VitalvoteError(f"there is no suite {suite!r}; the suites are {', '.join(SUITES)}")
    chosen = import_module(f".{suite}", suites.__name__).SUITE
    if top != "monitor" and chosen.needs_monitor:
        raise VitalvoteError(f"the {suite} suite needs --top monitor")
    if perturb and not (chosen := chosen.perturbed):
        raise VitalvoteError(f"--perturb is for the alarms suite, not for {suite}")
    if split is not None and split not in SPLITS:
        raise VitalvoteError(f"--split is one of {', '.join(SPLITS)}, not {split!r}")
    if count is not None and count < 1:
        raise VitalvoteError(f"--count must be at least 1, not {count}")
    read = BatchReader.of(
        units, ignore, fs=fs, decimal=decimal, columns=tuple(columns), salvage=salvage
    )
    setup = Setup(settings, engine, top, Path(noise) if noise else None, seed, split, read, count)
    with results_folder(Path(out)) as scratch:
        outcome = run_suite(chosen, Path(folder), setup, jobs, scheduler)
        if against:
            other = run_suite(
                chosen, Path(folder), replace(setup, settings=against), jobs, scheduler
            )
            totals = changes(other.totals, outcome.totals).assign(record="all")
            changed = pd.concat([changes(other.rows, outcome.rows), totals], ignore_index=True)
            failures = [*dict.fromkeys(outcome.failures + other.failures)]
            outcome = outcome._replace(changes=changed, failures=failures)
            write_csv(changed, scratch / "changes.csv")
        write_csv(outcome.rows, scratch / f"{suite}.csv")
        write_csv(outcome.totals, scratch / "totals.csv")
        totals = json.loads(outcome.totals.to_json(orient="records"))
        summary = {"suite": suite, "totals": totals, "failures": outcome.failures}
        summary |= asdict(setup) | {"perturb": perturb, "against": against and asdict(against)}
        (scratch / "summary.json").write_text(json.dumps(summary, indent=2, default=str) + "\n")
        if chosen.points_file:
            write_csv(outcome.points.round(1), scratch / chosen.points_file)
        if chosen.plot:
            chosen.plot(outcome.points, scratch)
    return outcome


def main(arguments: Namespace, settings: Settings) -> int:
    names = ("jobs", "scheduler", "engine", "top", "noise", "seed", "perturb", "split", "count")
    options = {name: getattr(arguments, name) for name in names} | reading_options(arguments)
    options["against"] = arguments.against and load_settings(arguments.against)
    outcome = evaluate(arguments.suite, arguments.folder, arguments.out, settings, **options)
    if len(outcome.rows) <= MOST_ROWS:
        print(outcome.rows.to_string(index=False, na_rep=""), end="\n\n")
    elif arguments.perturb and len(outcome.points):
        print("Lost:", outcome.points.to_string(index=False), sep="\n", end="\n\n")
    print(outcome.totals.astype(object).fillna("").to_string(index=False))
    if (changed := outcome.changes) is not None:
        print(f"\n{len(changed)} figures differ from those of {arguments.against}; see changes.csv")
        shown = changed if len(changed) <= MOST_ROWS else changed[changed.record == "all"]
        print(shown.astype(object).fillna("").to_string(index=False) + "\n" if len(shown) else "")
    print(f"Wrote {arguments.suite}.csv, totals.csv and summary.json in {arguments.out}")
    for failure in outcome.failures:
        print(f"vitalvote: not scored: {failure}", file=sys.stderr)
    return 1 if outcome.failures else 0
