"""Each QRS against a template of the patient's normal one, and so its kind."""

from typing import NamedTuple

import numpy as np

from ..series import held
from ..spec import monitor as spec
from ..spec.codes import BeatKind, Shape
from ..spec.formats import Flags, Floats, Ints
from .template_engine import TemplateEngine
from .traits import Traits, held_traits


class Examined(NamedTuple):
    frame: int
    aligned: Floats  # its points, as they best fit the template
    shape: Shape


class Shapes(NamedTuple):
    kind: Ints  # where there is a beat
    shape: Ints  # likewise
    sustained: Flags
    beats: list[Examined]
    traits: Traits  # of the latest beat


class Told(NamedTuple):
    """What the network says in each frame."""

    found: Flags
    ventricular: Floats  # the sum of the leads' logits
    readable: Flags
    in_vt: Flags


def beat_shapes(wave: Floats, told: Told, vtach_frames: int) -> Shapes:
    """Only normal beats teach the template, or take its place.

    Until a second has borne it out, it may be a beat of a VT, and so speaks for none.
    """
    engine, trust, run, kind = TemplateEngine(wave, spec.QRS_WINDOW), 0, 0, BeatKind.UNKNOWN
    at, slowest = np.flatnonzero(told.found), vtach_frames + (vtach_frames >> spec.SLACK_SHIFT)
    (kinds, shapes), runs, beats, traits = np.zeros((2, len(wave)), np.int64), [], [], []
    for frame, interval in zip(at.tolist(), np.diff(at, prepend=-slowest), strict=True):
        unlikeness, size, width = engine.compare(frame, 0)
        same = unlikeness < spec.SAME_QRS
        usual = same and trust > 0
        if usual:
            least = spec.SAME_LOGIT
        elif not trust and interval >= slowest:
            least = 0
        else:
            least = spec.RUN_LOGIT if kind == BeatKind.VENTRICULAR else spec.OTHER_LOGIT
        ventricular = told.ventricular[frame] >= least and told.readable[frame]
        rapid = not usual and interval < slowest
        going_on = ventricular or (not same and (told.in_vt[frame] or run == spec.SUSTAINED_BEATS))
        run = min(run + 1, spec.SUSTAINED_BEATS) if rapid and going_on else 0
        if run == spec.SUSTAINED_BEATS or ventricular:
            kind, shape = BeatKind.VENTRICULAR, Shape.ECTOPIC
        else:
            kind = BeatKind.NORMAL if told.readable[frame] else BeatKind.UNKNOWN
            shape = Shape.CHANGED if unlikeness < spec.STRANGE_QRS else Shape.STRANGE
        shape, kinds[frame] = Shape.SAME if same else shape, kind
        shapes[frame] = shape
        runs.append(run == spec.SUSTAINED_BEATS)
        beats.append(Examined(frame, engine.aligned, shape))
        traits.append(Traits(size, width, unlikeness))
        if kind != BeatKind.NORMAL:
            continue
        if same:
            engine.learn()
            trust = min(trust + 1, spec.TRUST_MOST)
        elif trust:
            trust -= 1
        else:
            engine.replace(frame, 0)
    sustained = held(at, np.array(runs, bool), len(wave))
    return Shapes(kinds, shapes, sustained, beats, held_traits(at.tolist(), traits, len(wave)))
