"""Choose the terms of the evidence for VT by expected cost, on the golden model.

    python -m vitalvote.scripts.fit_vt DATA

DATA holds the databases. The network's test patients are left out. The terms are printed, in the
form of `VtTerms` in golden/spec/alarms.py, with the cost of those that each fold would choose.
"""

import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from ..golden.alarms.findings import Lead
from ..golden.alarms.suspicion import Suspecting
from ..golden.spec import alarms as spec
from ..golden.spec.alarm_codes import Alarm
from ..golden.spec.formats import Ints
from ..golden.spec.timing import TICK_HZ, ticks
from ..golden.voting.tracker import Signs
from ..verif.replay.results import replay
from ..verif.replay.verdicts import wire_case
from ..verif.replay.wiring import Wiring, wire
from ..verif.scoring.suites import alarms, episodes
from ..verif.stimulus.course import STABLE, State
from ..verif.training.split import NEIGHBOURS, Part, split
from .tool import run_tool

FOLDS, EPISODES, SEED = 5, 300, 1
SETTLING_TICKS = ticks(8)  # before a stretch, for the count of ventricular beats to fill
SPANS = (1, 6), (0, 6), (0, 4), (0, 4), (1, 6)
RANGES = {
    name: np.arange(low, high + 0.1, 0.25).tolist()
    for name, (low, high) in zip(spec.VtTerms._fields, SPANS, strict=True)
}

Seen = list[tuple[tuple[Lead, Lead], Signs]]


class Stretch(NamedTuple):
    patient: int
    seen: Seen
    in_vt: bool
    alarmed: bool  # by another monitor, so that there is an alarm to keep or to reject


def _seen(wiring: Wiring) -> Seen:
    with patch.object(Suspecting, "step", autospec=True, side_effect=Suspecting.step) as step:
        replay(wiring, engine="golden")
    return [call.args[1:] for call in step.call_args_list]


def stretches(data: Path) -> Iterator[Stretch]:
    """The end of each of the challenge's VT alarms, and the start of random patients' rhythms."""
    parts = split(data / "challenge2015")
    for case in alarms.cases(data / "challenge2015"):
        if case.alarm == Alarm.VTACH and parts[case.path] != Part.TEST:
            seen = _seen(wire_case(case))[-ticks(alarms.OWN_S) - SETTLING_TICKS :]
            yield Stretch(int(case.record[1:4]) // NEIGHBOURS, seen, bool(case.truth), True)
    for number in range(EPISODES):
        made = episodes.draw(data, Part.VALIDATION, SEED, number)
        seen = _seen(wire(made.recording))
        for in_vt, states in ((True, (State.VT, State.PULSELESS_VT)), (False, STABLE)):
            due_s = episodes.DUE_S if in_vt else episodes.RECOVERED_S + alarms.OWN_S
            lasted = episodes.lasted(made.during(*states) & made.sound("ecg"), due_s)
            for end in ((np.flatnonzero(lasted[1:] & ~lasted[:-1]) + 2) * TICK_HZ).tolist():
                start = end - ticks(episodes.DUE_S if in_vt else alarms.OWN_S) - SETTLING_TICKS
                yield Stretch(number, seen[max(start, 0) : end], in_vt, False)


def cost(stretch: Stretch, terms: spec.VtTerms) -> int:
    """One for a false alarm that is kept or raised, and more for a true one that is not."""
    suspecting = Suspecting(terms)
    found = [suspecting.step(*tick) for tick in stretch.seen][SETTLING_TICKS:]
    alarmed = [any(x.likely or (stretch.in_vt and x.fibrillating) for x in found)]
    alarmed += [
        any(x.possible or not x.live for x in found[-spec.FUSION_TICKS :])
    ] * stretch.alarmed
    return sum(alarms.LOSS_COST * (not x) if stretch.in_vt else x for x in alarmed)


def fit(examples: list[Stretch]) -> tuple[spec.VtTerms, dict[str, int]]:
    """The terms, and costs: theirs, those of terms chosen without each fold, and the shipped."""
    folds = np.array([example.patient % FOLDS for example in examples])

    @cache
    def costs(terms: spec.VtTerms) -> Ints:
        return np.array([cost(example, terms) for example in examples])

    def search(without: int | None) -> spec.VtTerms:
        """One term at a time, from the middle of each range, until none moves."""
        best, last = spec.VtTerms._make(x[len(x) // 2] for x in RANGES.values()), None
        while best != last:
            last = best
            for name, values in RANGES.items():
                trials = [best, *(best._replace(**{name: value}) for value in values)]
                best = min(trials, key=lambda terms: costs(terms)[folds != without].sum())
        return best

    terms = search(None)
    return terms, {
        "fitted": costs(terms).sum(),
        "cross-validated": sum(costs(search(n))[folds == n].sum() for n in range(FOLDS)),
        "shipped": costs(spec.VT_TERMS).sum(),
    }


def main(data: Path) -> None:
    terms, costs = fit(list(stretches(data)))
    print(terms, *(f"Cost, {name}: {total}" for name, total in costs.items()), sep="\n")


if __name__ == "__main__":
    run_tool(lambda: main(Path(sys.argv[1])), __doc__, len(sys.argv) == 2)
