"""The generator: a seeded episode of one lead, from power-up, with its truth."""

from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np
import scipy
from numpy.random import Generator

from ...golden.beats.intake import Samples
from ...golden.spec.formats import Flags, Floats
from ...golden.spec.timing import FRAME_HZ, frames
from . import artefacts, rhythms
from .corpus import Corpus
from .model_labels import CLEAN_UNDER
from .patient import Patient, draw_patient
from .rhythms import Rhythm
from .simulated import simulated
from .strip import Known, Strip, band, one_of, pick, spread

# The odds of each rhythm. These fill an episode by themselves, with the patients of their own.
WHOLE: dict[Rhythm, float] = {
    rhythms.recorded_anyone: 32,
    rhythms.recorded_ectopy: 25,
    rhythms.recorded_alarm: 20,
    rhythms.recorded_onset: 4,
    rhythms.neonate: 2,
    rhythms.bundle_block: 2,
    rhythms.recorded_vt: 2,
    rhythms.test_signal: 6,
    rhythms.standstills: 8,
    rhythms.too_small: 2.5,
    rhythms.new_escape: 4,
    rhythms.flutter: 1.2,
    rhythms.low_and_wide: 1.5,
    rhythms.brisk: 3,
    simulated: 7,
    rhythms.paced: 5,
    rhythms.drawn_vt: 5,
    rhythms.block: 2,
    rhythms.new_block: 2,
}
# These are told from others by their size, which is left as it is.
EXACT = (
    rhythms.test_signal,
    rhythms.too_small,
    rhythms.flutter,
    rhythms.low_and_wide,
    rhythms.brisk,
    simulated,
    rhythms.standstills,
    rhythms.block,
    rhythms.new_block,
)
# An episode of one patient has up to three of these, in any order.
SPELLS: dict[Rhythm, float] = {
    rhythms.recorded: 22,
    rhythms.sinus: 12,
    rhythms.supraventricular: 7,
    rhythms.bundle_block: 6,
    rhythms.block: 7,
    rhythms.idioventricular: 5,
    rhythms.paced: 6,
    rhythms.tachycardia: 17,
    rhythms.recorded_vt: 6,
    rhythms.fibrillation: 11,
    rhythms.asystole: 7,
    rhythms.p_waves_alone: 6,
    rhythms.no_capture: 4,
    rhythms.compressions: 4,
}
STILL = (
    *[rhythms.asystole] * 3,
    *[rhythms.p_waves_alone] * 3,
    *[rhythms.no_capture] * 3,
    rhythms.compressions,
)
OWN: tuple[Rhythm, ...] = (rhythms.recorded, rhythms.recorded, rhythms.sinus, rhythms.paced)
SPELLS_SHARE, STILL_SHARE = 45, 14
USUAL_QRS_UV = 900  # from peak to peak in the band: what noise must hide where there is none
UNREADABLE_OVER, HIDDEN_OVER = 0.17, 0.4  # the rms of added noise, as a share of the QRS
HIDING_UV = 90  # less noise than this never makes a lead unreadable, so it never excuses an arrest


class Example(NamedTuple):
    samples: Samples
    truth: Strip  # its signal is the heart's alone


def example(random: Generator, corpus: Corpus, length: int) -> Example:
    strip = heart(random, corpus, length)
    noise = _noise(random, corpus, length, _size(strip), 0.6 if still(strip).mean() > 0.4 else 0.4)
    return _with_faults(random, sensed(random, corpus, strip, noise))


def heart(random: Generator, corpus: Corpus, length: int) -> Strip:
    patient = draw_patient(random, corpus)
    if (chosen := pick(random, [*WHOLE.values(), STILL_SHARE, SPELLS_SHARE])) < len(WHOLE):
        strip = list(WHOLE)[chosen](random, corpus, patient, length)
        exact = list(WHOLE)[chosen] in EXACT
        return _resized(random, strip, 0.1, 4) if random.random() < 0.7 and not exact else strip
    if chosen == len(WHOLE):
        return _arrest(random, corpus, patient, length)
    if random.random() < 0.33:
        strip = _with_runs(random, corpus, patient, length)
        return _resized(random, strip, 0.3, 2.5) if patient.lead else strip
    cuts = np.sort(random.integers(frames(2), length - frames(2), random.integers(3)))
    spells: list[Strip] = []
    for lasts in np.diff([0, *np.unique(cuts // FRAME_HZ) * FRAME_HZ, length]):
        rhythm = list(SPELLS)[pick(random, list(SPELLS.values()))]
        if not spells and len(cuts) and random.random() < 0.4:
            rhythm = rhythms.recorded
        spells.append(rhythm(random, corpus, patient, int(lasts)))
    strip = reduce(joined, spells)
    return strip.with_uv(strip.uv * spread(random, 0.8, 1.25))


def _arrest(random: Generator, corpus: Corpus, patient: Patient, length: int) -> Strip:
    """A standstill that is long enough for the patient's QRS to be forgotten."""
    arrest = one_of(random, STILL)(random, corpus, patient, length)
    if random.random() < 0.5:
        return arrest
    own = one_of(random, OWN[1:3])
    return joined(own(random, corpus, patient, frames(random.uniform(6, 16))), arrest).cut(
        0, length
    )


def joined(first: Strip, second: Strip) -> Strip:
    """A beat that the join cuts through may count or not."""
    strip = first.then(second)
    strip.known[max(len(first) - frames(0.12), 0) : len(first) + frames(0.16)] &= (
        255 - Known.COUNTED
    )
    return strip


def _with_runs(random: Generator, corpus: Corpus, patient: Patient, length: int) -> Strip:
    """Short runs of a fast rhythm, each cut in after one of the patient's own beats."""
    own = one_of(random, OWN)
    strip = own(random, corpus, patient, length)
    fast = one_of(random, (*[rhythms.tachycardia] * 3, rhythms.supraventricular))
    run = fast(random, corpus, patient, length)
    for _ in range(random.integers(1, 4) if min(len(strip.beats), len(run.beats)) > 20 else 0):
        last, after = strip.beats[random.integers(1, len(strip.beats) - 1, 2)]
        first = random.integers(1, len(run.beats) - 16)
        start, end = run.beats[[first, first + int(spread(random, 2, 16))]] - frames(0.1)
        following = strip.beats[strip.beats > last]
        at = min(last + frames(random.uniform(0.25, 0.45)), following[0] - frames(0.1))
        pause = Strip(
            np.zeros(n := frames(spread(random, 0.05, 0.6))), np.full(n, Known.PLAIN, "u1")
        )
        resumed = strip.cut(max(min(after, at) - frames(0.15), 0), length)
        strip = strip.cut(0, at).then(run.cut(start, end)).then(pause).then(resumed).cut(0, length)
    return strip


def _resized(random: Generator, strip: Strip, least: float, most: float) -> Strip:
    """By a gain that may step, as when the patient turns. No QRS or VF becomes too small to see."""
    size = np.median(_sizes(band(strip.uv)))
    floor = (250 if (strip.known & Known.VF).any() else 85) / max(size, 1)
    gain = np.full(len(strip), max(spread(random, least, most), min(floor, 1)))
    if random.random() < 0.08:
        gain[random.integers(len(strip)) :] = max(gain[0] * spread(random, 0.25, 3), min(floor, 1))
    return strip.with_uv(np.cumsum(np.diff(strip.uv, prepend=strip.uv[0]) * gain))


def _sizes(wave: Floats) -> Floats:
    """From peak to peak, in each two seconds."""
    return np.ptp(wave[: len(wave) // frames(2) * frames(2)].reshape(-1, frames(2)), axis=1)


def still(strip: Strip) -> Flags:
    """Where it is known that there is no beat for 1.5 s either way."""
    maybe = strip.known & Known.COUNTED == 0
    maybe[strip.beats] = True
    return ~scipy.ndimage.maximum_filter1d(maybe, frames(3))


def _size(strip: Strip) -> float:
    """What noise is measured against: the heart's waves, where it has any."""
    sizes, quiet = _sizes(band(strip.uv)), strip.known & Known.COUNTED != 0
    quiet[strip.beats] = False
    beating = ~quiet[: len(sizes) * frames(2)].reshape(len(sizes), -1).all(axis=1)
    return max(float(np.median(sizes[beating])), 50) if beating.sum() > 2 else USUAL_QRS_UV


def sensed(random: Generator, corpus: Corpus, strip: Strip, noise: Floats) -> Example:
    """The heart and this noise, through electrodes, an amplifier and a converter."""
    length, size = len(strip), _size(strip)
    floor = artefacts.real_noise(random, corpus, one_of(random, ("ma", "bw", "em")), length)
    floor *= one_of(random, (0, 1, 1, 1, 1))  # a simulator has none
    uv = strip.uv + noise + floor * spread(random, 0.3, np.clip(size / 60, 2, 15))
    uv += random.normal(0, spread(random, 0.2, np.clip(size / 40, 2, 25)), length)
    if random.random() < 0.12:
        uv += size * spread(random, 0.02, 2.5) * artefacts.hum(random, length)
    uv = artefacts.filtered(random, uv * one_of(random, (1, -1)))
    truth = replace(strip, known=_swamped(strip, noise, size))
    return Example(Samples(uv, np.ones(length, bool)), truth)


def _with_faults(random: Generator, sound: Example) -> Example:
    """Clipping, a shock, a gap, and lost samples."""
    (uv, valid), known, length = sound.samples, sound.truth.known, len(sound.truth)
    if random.random() < 0.03:
        uv = uv.clip(*np.percentile(uv, [random.uniform(0, 4), random.uniform(96, 100)]))
    if random.random() < 0.04:
        at = int(random.integers(length))
        jolt = artefacts.shock(random, length - at)
        uv[at:] += jolt
        known[at:][np.abs(jolt) > 2000] = 0
    if random.random() < 0.04:
        at = int(random.integers(-frames(2), length))
        gap = slice(max(at, 0), max(at + frames(spread(random, 0.1, 8)), 0))
        valid[gap], known[gap] = False, 0
    if random.random() < 0.02:
        valid &= random.random(length) > 0.01
    return Example(Samples(uv, valid), sound.truth)


def _noise(random: Generator, corpus: Corpus, length: int, size: float, odds: float) -> Floats:
    noise = np.zeros(length)
    if random.random() < odds:
        for name in one_of(random, (["em"], ["em"], ["ma"], ["bw"], ["em", "ma"])):
            level = size * spread(random, 0.02, 0.1 if name == "bw" else 0.45)
            wave = artefacts.real_noise(random, corpus, name, length)
            noise += np.cumsum(np.diff(wave, prepend=0) * artefacts.bursts(random, length)) * level
    for share, source, least, most in (
        (0.08, artefacts.brushing, 0.05, 0.9),
        (0.03, artefacts.compressions, 0.1, 0.7),
        (0.06, artefacts.interference, 0.02, 1.5),
        (0.06, artefacts.pops, 0.3, 4),
    ):
        if random.random() < share:
            envelope = 1 if source is artefacts.pops else artefacts.bursts(random, length)
            noise += source(random, length) * envelope * size * spread(random, least, most)
    return noise


def _swamped(strip: Strip, noise: Floats, size: float) -> np.ndarray:
    """What is known of the lead under this noise."""
    known = strip.known.copy()
    if not noise.any():
        return known
    rms = np.sqrt(scipy.ndimage.uniform_filter1d(band(noise) ** 2, frames(2.5)).clip(0))
    known[rms > CLEAN_UNDER * size] &= 255 - Known.READABLE
    known[rms > max(UNREADABLE_OVER * size, HIDING_UV)] |= Known.UNREADABLE
    # To ask for beats that cannot be seen would teach the network to find them in noise alone.
    known[(rms > HIDDEN_OVER * size) & ~still(strip)] &= 255 - Known.COUNTED
    return known
