"""The soak: one unbroken run of `monitor`, judged a round at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...golden.spec.alarm_codes import ALARM_NAMES, LETHAL, Alarm
from ...golden.spec.safety import cause_names
from ...golden.spec.timing import TICK_HZ
from ..conversion.convert import Module
from ..replay.columns import Columns
from ..replay.engines import joined, stream_verilog
from ..scoring.rates import is_right
from .scenario import CRISES, ROUND_S, Round, round_of

LATEST_ALARM_S = 10
MOST_DRIFT_S = 1  # between the first delay of each alarm and any later one
MOST_WRONG = 0.02  # of the ticks with a faulty sensor


@dataclass(frozen=True)
class Outcome:
    """Of one round. The counts are of ticks."""

    clean: int
    clean_right: int
    faulty: int
    faulty_right: int
    faulty_wrong: int
    false_lethal: int  # with a steady heart and no fault
    delays: dict[Alarm, float]  # until the alarm is kept and shown; infinite if it never is
    causes: int  # for which the core has failed safe
    last: dict[str, int]  # the outputs at its end


def soak(monitor: Module, rounds: int, seed: int = 0) -> Iterator[Outcome]:
    made: list[Round] = []

    def inputs() -> Iterator:
        for number in range(rounds):
            made.append(round_of(number, seed))
            yield made[-1].inputs

    chunks, frames = [], 0
    for chunk in stream_verilog(monitor, inputs()):
        chunks.append(chunk._replace(events={}))
        frames += int(np.sum(0 if chunk.cycles is None else chunk.cycles))
        if frames == made[0].inputs.frames:
            yield judge(made.pop(), joined(chunks).ticks)
            chunks, frames = [], 0


def judge(given: Round, got: Columns) -> Outcome:
    shown = got["vote_valid"] != 0
    right = shown & is_right(got["vote_bpm"], given.bpm)
    raised, delays = got["alarms_kept"] & got["panel_shown"], {}
    for alarm, onset_s in given.due.items():
        since = np.flatnonzero(raised[int(onset_s * TICK_HZ) - 1 :] >> alarm & 1)
        delays[alarm] = since[0] / TICK_HZ if len(since) and since[0] else np.inf
    masks = [given.clean, given.clean & right, given.faulty, given.faulty & right]
    masks += [given.faulty & shown & ~right, given.clean & (got["alarms_kept"] & LETHAL != 0)]
    clean, clean_right, faulty, faulty_right, wrong, lethal = (int(mask.sum()) for mask in masks)
    causes = int(np.bitwise_or.reduce(got["safety_causes"] | got["safety_failed"] << 8))
    last = {name: int(values[-1]) for name, values in got.items()}
    return Outcome(clean, clean_right, faulty, faulty_right, wrong, lethal, delays, causes, last)


def complaints(outcomes: list[Outcome]) -> Iterator[str]:
    first: dict[Alarm, float] = {}
    for number, outcome in enumerate(outcomes):
        when = f"in minutes {number * ROUND_S // 60} to {(number + 1) * ROUND_S // 60}"
        if outcome.causes:
            yield f"the core has failed safe {when}: {cause_names(outcome.causes)}"
        if missed := outcome.clean - outcome.clean_right:
            yield f"no right rate in {missed} ticks of clean signal {when}"
        if outcome.false_lethal:
            yield f"a lethal alarm on clean signal {when}"
        for alarm, delay in outcome.delays.items():
            drift = abs(delay - first.setdefault(alarm, delay)) if alarm in CRISES else 0
            if delay > LATEST_ALARM_S or drift > MOST_DRIFT_S:
                yield f"{ALARM_NAMES[alarm]} took {delay} s {when}, {drift} s from its first time"
    wrong, faulty = (sum(getattr(o, n) for o in outcomes) for n in ("faulty_wrong", "faulty"))
    if wrong > MOST_WRONG * faulty:
        yield f"a wrong rate in {wrong} of {faulty} ticks with a faulty sensor"
