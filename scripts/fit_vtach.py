"""Fit the weight tables for ventricular tachycardia and fibrillation, and cross-validate them.

    python -m vitalvote.scripts.fit_vtach FOLDER [WEIGHTS.py]

FOLDER holds cases.csv, with a `truth` column, and its records. The folders vfdb, cudb, mitdb, svdb,
nstdb and noise lie beside it, as `make data` leaves them; the held-out thirds are not opened.
The tables are written to WEIGHTS.py, or printed, in the form of golden/spec/vtach_weights.py.
It takes about a quarter of an hour on one core.
"""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ..golden.spec import vtach_table as spec
from ..golden.spec.errors import VitalvoteError
from ..golden.spec.vtach_table import Table
from ..verif.fitting import examples, trial
from ..verif.fitting.regression import fit, folds_of
from ..verif.scoring.batch import run_cases
from ..verif.scoring.split import TUNING, parts
from ..verif.scoring.suite import records_with
from ..verif.scoring.suites import alarms, rhythms
from .tool import run_tool

FOLDS = 10
WITH_RHYTHMS, WITH_BEATS, WITH_NOISE = ("vfdb", "cudb"), ("mitdb", "svdb"), "nstdb"
PARTLY_HELD_OUT = ("cudb", "svdb")

SOURCE = '''"""Written by `python -m vitalvote.scripts.fit_vtach`: do not edit."""

from .vtach_table import Table

# For tachycardia, on the lesser and on the greater of the two leads' values; then for fibrillation.
_MEASURES = {{
{measures}}}
_SIGNS_AND_BIAS = {vtach}, {vfib}

FITTED = Table(
    vtach=(*(weight for row in _MEASURES.values() for weight in row[:2]), *_SIGNS_AND_BIAS[0]),
    vfib=(*(weight for row in _MEASURES.values() for weight in row[2:]), *_SIGNS_AND_BIAS[1]),
    possible={table.possible},
    likely={table.likely},
)
'''


def source_of(table: Table) -> str:
    pairs = [slice(2 * row, 2 * row + 2) for row in range(len(spec.MEASURES))]
    measures = "".join(
        f'    "{name}": {table.vtach[pair] + table.vfib[pair]},\n'
        for name, pair in zip(spec.MEASURES, pairs, strict=True)
    )
    rest = slice(pairs[-1].stop, None)
    return SOURCE.format(
        measures=measures, vtach=table.vtach[rest], vfib=table.vfib[rest], table=table
    )


def _records(data: Path, *databases: str) -> list[Path]:
    found = []
    for name in databases:
        records = records_with(data / name, ".atr", "annotations (.atr)")
        part = parts(record.name for record in records)
        found += [r for r in records if name not in PARTLY_HELD_OUT or part[r.name] == TUNING]
    return found


def _each(work: Callable[[Any, Any], Any], cases: Sequence[Any], common: Any) -> list[Any]:
    results = run_cases(work, cases, common)
    for failure in (result for result in results if isinstance(result, VitalvoteError)):
        raise failure
    return results


def main(folder: Path, out: Path | None = None) -> None:
    data, cases = folder.absolute().parent, alarms.cases(folder)
    spells, beats = _records(data, *WITH_RHYTHMS), _records(data, *WITH_BEATS)
    sources = (
        (examples.of_alarm, cases),
        (examples.of_rhythms, spells),
        (examples.of_beats, beats),
        (examples.of_noise, _records(data, WITH_NOISE)),
    )
    gathered = (_each(work, records, data / "noise") for work, records in sources)
    stretches = [stretch for source in gathered for found in source for stretch in found]
    if len({stretch.vtach for stretch in stretches if stretch.kind == "alarm"}) < 2:
        raise VitalvoteError(f"{folder} needs both true and false vtach alarms")
    text = source_of(fit(stretches))
    if out:
        out.write_text(text)
    else:
        print(text)

    names = [case.record for case in cases] + [record.name for record in spells + beats]
    fold = folds_of([*names, *(stretch.record for stretch in stretches)], FOLDS, seed=1)
    fitted = [fit([s for s in stretches if fold[s.record] != n]) for n in range(FOLDS)]
    tables = {name: fitted[fold[name]] for name in names}
    print(f"In {FOLDS} folds, each with weights and thresholds of its own:")
    rows = pd.DataFrame(_each(trial.try_alarm, cases, tables))
    print(alarms.totals(rows).to_string(index=False, na_rep=""))
    print("True alarms lost:", *rows.query("truth and verdict == 'rejected'").record)
    rows = pd.DataFrame(_each(trial.try_rhythms, spells, tables))
    print(rhythms.totals(rows).to_string(index=False))
    print(pd.DataFrame(_each(trial.try_runs, beats, tables)).sum().to_string())


if __name__ == "__main__":
    run_tool(lambda: main(*map(Path, sys.argv[1:])), __doc__, len(sys.argv) in (2, 3))
