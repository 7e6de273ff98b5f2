"""The weights, by ridge logistic regression, and the thresholds, by expected cost."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from ...golden.spec import vtach_table as spec
from ...golden.spec.formats import Flags, Floats, Ints
from ...golden.spec.vtach_table import Table
from .examples import WEIGHTS, Stretch

RIDGE = 20  # on terms of unit variance
ROUNDS = 4
INNER_FOLDS = 4
# What a true alarm that is lost costs, in false ones. The challenge says 5; half as much again
# for a rejection is the margin for patients who are unlike these.
REJECTION_COST, SILENCE_COST = 7.5, 2
NEIGHBOURS = 10  # alarms with near numbers are often one patient's, and so share a fold


def folds_of(records: Sequence[str], folds: int, seed: int) -> dict[str, int]:
    def patient(record: str) -> str:
        alarm = record[0].isalpha() and record[1:4].isdigit()
        return f"near {int(record[1:4]) // NEIGHBOURS}" if alarm else record

    patients = sorted(set(map(patient, records)))
    order = np.random.default_rng(seed).permutation(len(patients)) % folds
    fold = dict(zip(patients, order.tolist(), strict=True))
    return {record: fold[patient(record)] for record in records}


def logistic(x: Floats, y: Flags, weight: Floats, ridge: Floats) -> Floats:
    def loss(b: Floats) -> tuple[float, Floats]:
        score = x @ b
        value = weight @ (np.logaddexp(0, score) - y * score) + ridge @ b**2 / 2
        return float(value), (weight * (expit(score) - y)) @ x + ridge * b

    def curvature(b: Floats) -> Floats:
        p = expit(x @ b)
        return (x.T * (weight * p * (1 - p))) @ x + np.diag(ridge)

    return minimize(loss, np.zeros(x.shape[1]), jac=True, hess=curvature, method="trust-exact").x


def weights_for(rhythm: str, stretches: Sequence[Stretch]) -> Ints:
    """A false stretch is judged by its worst ticks. A true one is judged by its best for
    tachycardia, which may be brief, and by all of them for fibrillation."""
    used = [stretch for stretch in stretches if getattr(stretch, rhythm) is not None]
    terms, lengths = np.concatenate([s.terms for s in used]), [len(s.terms) for s in used]
    starts, stretch = np.cumsum([0, *lengths[:-1]]), np.repeat(np.arange(len(used)), lengths)
    y = np.array([getattr(s, rhythm) for s in used])[stretch]
    weight = np.array([WEIGHTS[s.kind] for s in used])[stretch]
    centre, spread = terms.mean(axis=0), terms.std(axis=0) + 1e-9
    centre[-1], spread[-1] = 0, spec.BIAS_TERM
    x = ((terms - centre) / spread).astype(np.float32)
    ridge = np.r_[np.full(x.shape[1] - 1, RIDGE), 1e-3]

    if rhythm == "vfib":  # the rules weigh the pulse against it, and few examples have one
        ridge[-1 - len(spec.SIGNS) : -1] = 1e9
    last = np.zeros(len(y), bool)
    last[starts + lengths - 1] = True
    chosen, hard = y | last, np.zeros(len(y), bool)
    share = np.where(y, 1 / np.take(lengths, stretch), 1)
    for _ in range(ROUNDS):
        b = logistic(x[chosen].astype(float), y[chosen], (weight * share)[chosen], ridge)
        score = x @ b.astype(np.float32)
        top = score >= np.maximum.reduceat(score, starts)[stretch]
        hard |= top & ~y
        chosen, share = hard | (top if rhythm == "vtach" else y), np.ones(len(y))
    whole = np.round(spec.LOGIT * b / spread)
    whole[-1] = round((spec.LOGIT * b[-1] - whole[:-1] @ centre[:-1]) / spec.BIAS_TERM)
    return whole.astype(np.int64)


def fit(stretches: Sequence[Stretch]) -> Table:
    """The thresholds come from scores of alarms that the weights were not fitted to."""
    fold = folds_of([stretch.record for stretch in stretches], INNER_FOLDS, 0)
    scores, truths = [], []
    for left_out in range(INNER_FOLDS):
        weights = weights_for("vtach", [s for s in stretches if fold[s.record] != left_out])
        for s in (s for s in stretches if fold[s.record] == left_out and s.kind == "alarm"):
            scores.append((s.terms @ weights).max() / spec.LOGIT)
            truths.append(s.vtach)
    x = np.c_[scores, np.ones(len(scores))]
    slope, offset = logistic(x, np.array(truths), np.ones(len(x)), np.full(2, 1e-3))
    possible, likely = (
        round(spec.LOGIT * (logit(1 / (1 + cost)) - offset) / slope)
        for cost in (REJECTION_COST, SILENCE_COST)
    )
    vtach, vfib = (tuple(weights_for(name, stretches).tolist()) for name in ("vtach", "vfib"))
    return Table(vtach, vfib, possible, likely)
