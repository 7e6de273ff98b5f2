"""A recording as the judge of alarms hears it, so that it can be judged again with other tables."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...golden.alarms.evidence import SignsOfLife, pulse_signs
from ...golden.alarms.findings import Lead, Pulses
from ...golden.alarms.judge import Judge, Judgement
from ...golden.alarms.line_watch import Line, line_watch
from ...golden.alarms.vtach_table import live_pair, terms
from ...golden.beats.rate_counter import Reading
from ...golden.beats.traits import Traits
from ...golden.diagnosis.oximeter import Oximetry
from ...golden.spec.codes import SOURCE_NAMES
from ...golden.spec.formats import Flags, Ints
from ...golden.spec.settings import DEFAULT_SETTINGS
from ...golden.tops.channels import five_channels
from ...golden.voting.voter import Vote
from ..replay.wiring import Wiring

NO_VOTE = Vote._make([0] * len(Vote._fields))  # the voter has no say in a lethal alarm


class Heard(NamedTuple):
    """In one tick."""

    leads: tuple[Lead, Lead]
    pulses: Pulses
    traits: tuple[Traits, ...]
    line: Line
    readings: tuple[Reading, ...]


def hear(wiring: Wiring) -> list[Heard]:
    """On the golden model, with the default settings."""
    given = wiring.samples()
    channels = five_channels([given[name] for name in SOURCE_NAMES], DEFAULT_SETTINGS)
    return list(
        map(
            Heard,
            zip(*(channel.findings for channel in channels[:2]), strict=True),
            zip(*(channel.findings for channel in channels[2:]), strict=True),
            zip(*(channel.traits for channel in channels), strict=True),
            line_watch(given["abp"], int(DEFAULT_SETTINGS.pressure.low)),
            zip(*(channel.readings for channel in channels), strict=True),
        )
    )


def judged(ticks: list[Heard], judge: Judge) -> Iterator[Judgement]:
    for tick in ticks:
        yield judge.step(*tick, Oximetry(), (tick.readings[0], tick.readings[0], NO_VOTE), 0)


def table_inputs(ticks: list[Heard]) -> tuple[Ints, Flags]:
    """The terms of the weighted sums in each tick, and whether a lead is live."""
    signs = [(False, False)] * len(ticks)
    if any(pulse.beats for tick in ticks for pulse in tick.pulses):
        evidence, asystole_s = SignsOfLife(), DEFAULT_SETTINGS.asystole_s
        signs = [pulse_signs(evidence.step(*tick[:4], False, 0, asystole_s)[1]) for tick in ticks]
    rows = [terms(tick.leads, *pair) for tick, pair in zip(ticks, signs, strict=True)]
    return np.array(rows, np.int16), np.array([live_pair(tick.leads)[0].live for tick in ticks])
