"""Normal, ventricular or unknown, from shape, width and prematurity; and the ECG's quality."""

import math
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..series import since_last
from ..spec import monitor as spec
from ..spec.codes import BeatKind, Shape
from ..spec.formats import Floats, Ints
from .beat_picker import Detection
from .beat_timer import sensor_out, spaced_beats
from .template_engine import TemplateEngine, within_ratio
from .traits import QrsTraits, held_traits

NORMAL, OTHER = range(2)  # the templates: the normal beat, and the last beat that was unlike it


class Features(NamedTuple):
    """In the order of the weights."""

    unlikeness: float
    widening: float
    earliness: float
    after_other: bool
    bias: int = 1


WEIGHTS = (
    spec.WEIGHT_UNLIKENESS,
    spec.WEIGHT_WIDENING,
    spec.WEIGHT_EARLINESS,
    spec.WEIGHT_AFTER_OTHER,
    spec.WEIGHT_BIAS,
)


class Examined(NamedTuple):
    frame: int
    late: int
    aligned: Floats  # its points, as they best fit the normal template
    features: Features
    unknown: bool
    shape: Shape
    strangers: int  # among the recent beats, this one included
    traits: QrsTraits


class Classes(NamedTuple):
    kind: Ints  # where there is a beat
    shape: Ints  # likewise
    level: Ints  # signal quality, from 0 (clean) to 4
    beats: list[Examined]
    traits: QrsTraits  # of the latest beat


def beat_classifier(detection: Detection, window: spec.Window) -> Classes:
    dead = sensor_out(detection)
    kind, shape, strangers = np.zeros((3, len(dead)), np.int64)
    beats = list(examine(detection, window))
    for beat in beats:
        ventricular = sum(w * x for w, x in zip(WEIGHTS, beat.features, strict=True)) > 0
        if not beat.unknown:
            kind[beat.frame] = BeatKind.VENTRICULAR if ventricular else BeatKind.NORMAL
        shape[beat.frame], strangers[beat.frame] = beat.shape, beat.strangers
    strangers = since_last(detection.beats.found | dead, np.where(dead, 0, strangers))
    level = np.where(dead, spec.ECG_LEVELS[-1], np.take(spec.ECG_LEVELS, strangers))
    at, rows = [beat.frame for beat in beats], [beat.traits for beat in beats]
    return Classes(kind, shape, level, beats, held_traits(QrsTraits, at, rows, len(dead)))


def examine(detection: Detection, window: spec.Window) -> Iterator[Examined]:
    """Learn the normal beat while describing each one. The weights play no part in this."""
    engine = TemplateEngine(detection.wave, window)
    recent: deque[bool] = deque(maxlen=spec.RECENT)
    usual, trust, matched = spec.FIRST_LOG_INTERVAL, 0, False
    for frame, late, interval, after_outage in spaced_beats(detection.beats, sensor_out(detection)):
        if after_outage:
            trust = min(trust, spec.TRUST_AFTER_GAP)
            recent.clear()
        timing = math.log2(interval) - usual
        timely = timing >= spec.PREMATURE

        unlikeness, widening, size, growth, width = engine.compare(frame, late, NORMAL)
        novelty = unlikeness
        same, aligned = unlikeness < spec.SAME_QRS, engine.aligned
        shape = Shape.SAME if same else Shape(unlikeness < spec.STRANGE_QRS)
        if same and timely:
            engine.learn(NORMAL)
        elif not same:
            novelty = min(engine.compare(frame, late, OTHER).unlikeness, unlikeness)
            if novelty < min(unlikeness, spec.STRANGE_QRS):
                shape = Shape.REPEATED
            engine.replace(frame, late, NORMAL if timely and not trust else OTHER)
        strange = shape == Shape.STRANGE
        recent.append(strange)

        features = Features(
            math.log2(min(max(unlikeness, spec.LEAST_UNLIKENESS), spec.STRANGE_QRS)),
            min(max(widening, -1), 1),
            min(max(-timing, 0), spec.MOST_EARLINESS),
            not matched,
        )
        learning, swamped = trust < spec.TRUST_LEARNING, sum(recent) >= spec.SWAMPED
        unknown = learning or (strange and swamped)
        traits = QrsTraits(size, width, unlikeness, novelty, growth, widening, within_ratio(timing))
        yield Examined(frame, late, aligned, features, unknown, shape, sum(recent), traits)

        if learning:
            usual += timing / 2
        elif (same and matched) or sum(recent) >= spec.POOR:
            usual += timing / 2**spec.INTERVAL_SHIFT
        if timely and same:
            trust = min(trust + 1, spec.TRUST_MOST)
        elif timely and (interval >= spec.FAST_FRAMES or trust <= spec.TRUST_AFTER_GAP):
            trust = max(trust - (2 if widening <= 0 else 0 if strange else 1), 0)
        matched = same
