"""Fit the weights that give each beat its kind, and cross-validate them record by record.

    python -m vitalvote.scripts.fit_classifier FOLDER...

Each FOLDER holds annotated WFDB records, and the folder noise lies beside it, as `make data` leaves
them. Paced records are left out, and the held-out third of svdb is not opened. The features come
from the golden model. WEIGHTS in golden/spec/families.py are those of mitdb and svdb together. The
weights of the first pass, in golden/spec/monitor.py, are near the first folder's.
It takes about 9 s a record.
"""

import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.special import expit

from ..golden.beats import beat_classifier
from ..golden.beats.beat_sorter import Sorted, kinds
from ..golden.spec import families
from ..golden.spec.codes import BeatKind
from ..golden.spec.formats import OCTAVE, Flags, Floats
from ..verif.fitting import beats as examples
from ..verif.fitting.beats import FIRST_PASS, Beats
from ..verif.scoring.annotations import read_reference
from ..verif.scoring.split import TUNING, parts
from ..verif.scoring.suite import records_with
from .tool import run_tool

PARTLY_HELD_OUT = "svdb"
SHARES = {  # what a beat of each variant weighs in the fit
    examples.TWO_LEADS: 1,
    examples.ONE_LEAD: 1,
    examples.SWAPPED: 0.4,
    examples.NOISY: 0.7,
    examples.BLOCKED: 0.4,
    examples.SLOW_VT: 0.1,
}
MANY = 200  # a record's odd beats of one label weigh less beyond this, as they are mostly alike
RIDGE, FIRST_PASS_RIDGE = 50, 3
FIRST_PASS_MISS_COST = 2  # of a ventricular beat, over that of a false one
CREDIT = families.Features._fields.index("credit")

Record = dict[str, Beats]
Rows = tuple[Floats, Flags, Floats]  # features, labels and costs


def _weight(count: int) -> float:
    return min(MANY / max(count, 1), 1) ** 0.5


def rows_of(record: Record) -> Rows:
    """Ventricular beats in a normal family are left out: nothing that is measured tells them."""
    rows = []
    for name in (name for name in SHARES if name in record):
        features, ventricular, counted, _, flags = record[name]
        odd = features[:, CREDIT] < OCTAVE * families.NORMAL_CREDIT
        cost = np.where(odd, _weight((odd & ~ventricular).sum()), 1.0)
        cost[ventricular] = _weight(record[FIRST_PASS].labelled)
        used = counted & ~flags[:, 0] & (odd | ~ventricular)
        rows.append((features[used] / OCTAVE, ventricular[used], SHARES[name] * cost[used]))
    features, ventricular, cost = map(np.concatenate, zip(*rows, strict=True))
    return features, ventricular, cost


def first_pass_rows(record: Record) -> Rows:
    features, ventricular, counted, _, flags = record[FIRST_PASS]
    used, cost = counted & ~flags[:, 0], np.where(ventricular, FIRST_PASS_MISS_COST, 1.0)
    return features[used], ventricular[used], cost[used]


def fit(rows: Sequence[Rows], ridge: float, start: Floats | None = None) -> Floats:
    """Logistic regression by Newton's method, in eighths."""
    weights = np.zeros(rows[0][0].shape[1]) if start is None else start / 8
    while True:
        slope, curvature = -ridge * weights, ridge * np.eye(len(weights))
        for x, y, cost in rows:
            chance = expit(x @ weights)
            slope += x.T @ (cost * (y - chance))
            curvature += (x.T * (cost * chance * (1 - chance))) @ x
        step = np.linalg.solve(curvature, slope)
        weights += step / max(np.abs(step).max(), 1)
        if np.abs(step).max() < 0.01:
            return 8 * weights


def rounded(weights: Floats, rows: Sequence[Rows]) -> Floats:
    """The bias, which comes last, makes up for the others' rounding in the doubtful beats."""
    whole = np.round(weights)
    doubtful = np.concatenate([x[np.abs(x @ weights) < 8] for x, _, _ in rows])
    whole[-1] += np.round(np.mean(doubtful @ (weights - whole)))
    return whole


def cross_validated(rows: list[Rows], ridge: float) -> tuple[Floats, list[Floats]]:
    """The weights of all the records, and of all but each."""
    weights = fit(rows, ridge)
    others = (rows[:index] + rows[index + 1 :] for index in range(len(rows)))
    return rounded(weights, rows), [rounded(fit(rest, ridge, weights), rest) for rest in others]


def called_ventricular(beats: Beats, weights: Floats) -> Flags:
    if len(weights) == len(beat_classifier.WEIGHTS):
        return (beats.features @ weights > 0) & ~beats.flags[:, 0]
    rows = zip(beats.features.tolist(), beats.flags.tolist(), strict=True)
    named = kinds((Sorted(0, 0, features, *flags) for features, flags in rows), weights.tolist())
    return np.array(list(named)) == BeatKind.VENTRICULAR


def figures(records: Sequence[Beats], weights: Sequence[Floats]) -> str:
    pairs = zip(records, weights, strict=True)
    called = np.concatenate([r.ventricular[called_ventricular(r, w) & r.counted] for r, w in pairs])
    sensitivity = called.sum() / sum(record.labelled for record in records)
    return f"{100 * sensitivity:.1f} / {100 * called.mean():.1f}"


def records_of(folder: Path) -> list[Record]:
    paths = records_with(folder, ".atr", "beat annotations (.atr)")
    if folder.resolve().name == PARTLY_HELD_OUT:
        part = parts(path.name for path in paths)
        paths = [path for path in paths if part[path.name] == TUNING]
    noise = folder.resolve().parent / "noise"
    return [examples.of_record(path, noise) for path in paths if not read_reference(path).paced]


def report(folders: dict[str, list[Record]]) -> None:
    name, records = next(iter(folders.items()))
    weights, others = cross_validated(list(map(first_pass_rows, records)), FIRST_PASS_RIDGE)
    for feature, weight in zip(beat_classifier.Features._fields, weights, strict=True):
        print(f"WEIGHT_{feature.upper()} = {weight:.0f}")
    print("Sensitivity / positive predictivity, with each record left out in turn:")
    print(f"  {name}, {FIRST_PASS}: {figures([r[FIRST_PASS] for r in records], others)}")

    rows = [rows_of(record) for records in folders.values() for record in records]
    weights, others = cross_validated(rows, RIDGE)
    for name, records in folders.items():
        own, others = others[: len(records)], others[len(records) :]
        for variant in SHARES:
            tried = [(r[variant], w) for r, w in zip(records, own, strict=True) if variant in r]
            if tried:
                print(f"  {name}, {variant}: {figures(*zip(*tried, strict=True))}")
    print(f"WEIGHTS = {families.Features._make(map(int, weights))}")


def main(folders: list[Path]) -> None:
    report({folder.resolve().name: records_of(folder) for folder in folders})


if __name__ == "__main__":
    run_tool(lambda: main(list(map(Path, sys.argv[1:]))), __doc__, len(sys.argv) > 1)
