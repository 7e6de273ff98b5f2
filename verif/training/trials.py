"""The golden network on the generator's own rhythms, made from the patients of one part."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

from ...golden.beats.network import network
from ...golden.spec.network import DELAY_FRAMES, STEP_FRAMES, Output, Weights
from ...golden.spec.timing import FRAMES_PER_MINUTE, frames
from . import artefacts, rhythms
from .corpus import Corpus
from .examples import Example, joined, sensed
from .patient import draw_patient
from .rhythms import Rhythm

BEFORE, SETTLE, DUE, LASTS = frames(20), frames(3), frames(10), frames(63)
FEW_BPM = 5


class Trial(NamedTuple):
    rhythm: Rhythm
    noise: str = ""
    noise_uv: float = 0  # its rms in the band of a QRS


TRIALS = {
    "asystole": Trial(rhythms.asystole),
    "P waves alone": Trial(rhythms.p_waves_alone),
    "compressions": Trial(rhythms.compressions),
    "pacer pulses alone": Trial(rhythms.no_capture),
    **{
        f"asystole, {name} {uv} uV": Trial(rhythms.asystole, name, uv)
        for name in ("em", "ma")
        for uv in (30, 100, 300)
    },
    **{f"VT {bpm}": Trial(partial(rhythms.tachycardia, bpm=bpm)) for bpm in (120, 150, 200, 260)},
    "VF": Trial(rhythms.fibrillation),
    **{f"SVT {bpm}": Trial(partial(rhythms.supraventricular, bpm=bpm)) for bpm in (180, 340)},
    "block": Trial(rhythms.block),
    "paced": Trial(rhythms.paced),
}


def episode(random: Generator, corpus: Corpus, trial: Trial, before: int) -> Example:
    """It follows so many frames of the patient's sinus rhythm, or begins at power-up."""
    patient = draw_patient(random, corpus, drawn_share=0)
    strip = trial.rhythm(random, corpus, patient, LASTS)
    if before:
        strip = joined(rhythms.sinus(random, corpus, patient, before), strip)
    noise = artefacts.real_noise(random, corpus, trial.noise or "em", len(strip))
    return sensed(random, corpus, strip, trial.noise_uv * noise)


def outcome(made: Example, before: int, weights: Weights) -> dict[str, Any]:
    reading = network(made.samples, weights)
    first, due = ((before + x) // STEP_FRAMES for x in (SETTLE + DELAY_FRAMES, DUE))
    beats, minutes = reading.beats // STEP_FRAMES, (LASTS - SETTLE) / FRAMES_PER_MINUTE
    beats = beats[beats >= first]
    true = np.sum(
        (made.truth.beats >= before + SETTLE) & (made.truth.beats < len(made.truth) - DELAY_FRAMES)
    )
    lethal, unreadable = (reading.says(x) for x in (Output.VT, Output.UNREADABLE))
    slack = max(FEW_BPM * minutes, 0.1 * true)
    return {
        "right_rate": abs(len(beats) - true) < slack,
        "right_while_readable": abs(len(beats[~unreadable[beats]]) - true) < slack,
        "time_unreadable": unreadable[first:].mean(),
        "vt_in_10_s": lethal[first:due].any(),
        "time_vt": lethal[first:].mean(),
        "time_vf": reading.says(Output.VF)[first:].mean(),
    }


def trial_table(corpus: Corpus, weights: Weights, count: int = 20, seed: int = 0) -> pd.DataFrame:
    """Percent of so many episodes of each trial and start, or of their time."""
    rows = {}
    for number, (name, trial) in enumerate(TRIALS.items()):
        for start, before in (("after sinus", BEFORE), ("power-up", 0)):
            random = np.random.default_rng([seed, number, before])
            made = (episode(random, corpus, trial, before) for _ in range(count))
            rows[name, start] = pd.DataFrame(outcome(x, before, weights) for x in made).mean()
    return (100 * pd.DataFrame(rows).T).round(1).rename_axis(["trial", "start"])
