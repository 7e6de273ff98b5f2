"""Diagnosis over a whole recording: what comes between the ticks, in the order that it comes."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..alarms.judge import Judgement
from ..beats.beat_shapes import Examined
from ..diagnosis.diagnosis import Diagnosed, Diagnosis, Measured, Slow
from ..diagnosis.measure import Measure
from ..diagnosis.readout import Offer, Readout, Round
from ..diagnosis.signature import BeatSummary
from ..diagnosis.signature_beats import SignatureBeats
from ..series import at_ticks, tick_rows
from ..spec.formats import Flags, Floats
from ..spec.fuzzy import TABLE_WORDS
from ..spec.monitor import POINTS
from ..spec.settings import Settings
from ..spec.timing import TICK_FRAMES
from .channels import EcgChannel
from .controls import Controls


class Words(NamedTuple):
    found: Flags
    word: Floats


def tick_measures(measure: Measure) -> list[Measure]:
    return list(map(Measure._make, tick_rows(measure.reading, measure.valid != 0)))


def glucose_rounds(offers: Offer, settings: Settings) -> Round:
    """Arrays in, and arrays out."""
    readout, columns = Readout(), [np.asarray(column) for column in offers]
    rounds = [np.zeros(len(columns[0]), type(blank)) for blank in Round()]
    for frame in np.flatnonzero(np.logical_or(offers.write, offers.last)).tolist():
        offer = Offer._make(column[frame].item() for column in columns)
        result = readout.step(offer, settings.glucose_faults, settings.published)
        for column, value in zip(rounds, result, strict=True):
            column[frame] = value
    return Round._make(rounds)


class Diagnostician:
    def __init__(self, lead: EcgChannel, controls: Controls, settings: Settings) -> None:
        self.controls, self.settings, length = controls, settings, len(lead.wave)
        self.diagnosis, self.template = Diagnosis(settings), SignatureBeats(lead.wave)
        self.slow = list(map(Slow, *map(tick_measures, controls.slow)))
        self.words = Words(controls.access.read != 0, np.zeros(length))
        self.events: defaultdict[int, list[tuple[int, Examined | None]]] = defaultdict(list)
        for frame in np.flatnonzero(controls.access.write | controls.access.read).tolist():
            self.events[frame // TICK_FRAMES].append((frame, None))
        for beat in lead.examined:
            self.events[beat.frame // TICK_FRAMES].append((beat.frame, beat))
        loaded = np.logical_and(controls.tables.write, controls.tables.address == TABLE_WORDS - 1)
        self.loaded = at_ticks(np.cumsum(loaded) > 0)

    def between(self, tick: int) -> BeatSummary:
        """Work through the frames up to the end of a tick."""
        signature, access = self.diagnosis.signature, self.controls.access
        for frame, beat in sorted(self.events[tick], key=lambda event: event[0]):
            if beat:
                self.template.beat(beat, signature.learning, signature.ready)
                continue
            address, word = int(access.address[frame]), int(access.word[frame])
            store = self.template if address < POINTS else signature
            self.words.word[frame] = store.read(address) if signature.ready else 0
            if access.write[frame]:
                store.write(address, word)
        return self.template.tick((tick + 1) * TICK_FRAMES - 1)

    def step(self, tick: int, now: Measured, last: Judgement) -> Diagnosed:
        if self.loaded[tick]:
            self.diagnosis.tables = self.settings.fuzzy
        passed, result = None, self.controls.result
        if request := self.diagnosis.tree.now.request:
            frames = slice(tick * TICK_FRAMES, (tick + 1) * TICK_FRAMES)
            answers = result.passed[frames][result.test[frames] == request]
            passed = bool(answers[-1]) if len(answers) else None
        return self.diagnosis.step(now, self.slow[tick], last.hr, last.pr, last.alarms.kept, passed)
