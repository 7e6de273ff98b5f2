"""Labels that are worked out from the signals, with hindsight, where a database has none."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import scipy

from ...golden.spec.formats import Flags, Floats, Ints
from ...golden.spec.timing import FRAME_HZ, frames
from .strip import Kind, Known, Strip, band, windows

LIKE = 0.9  # the correlation of a beat with the lead's usual one
LEAST_QRS_UV = 60  # from peak to peak, in the band
# The rms of noise in the band, as a share of the QRS from peak to peak.
CLEAN_UNDER, SWAMPED_OVER = 0.1, 0.3


def usual_beats(uv: Floats) -> tuple[Ints, Flags]:
    """The tall peaks of a lead's energy, and which of them have its usual shape."""
    wave = band(uv)
    energy = scipy.ndimage.gaussian_filter1d(np.abs(band(uv, 6, 20)), frames(0.03))
    tall = np.median(scipy.ndimage.maximum_filter1d(energy, frames(2)))
    peaks, _ = scipy.signal.find_peaks(energy, max(0.3 * tall, 10), distance=frames(0.22))
    if len(peaks) < 8:
        return peaks, np.zeros(len(peaks), bool)
    usual = np.median(windows(wave, peaks, 25, 50), axis=0)
    shapes = np.stack([windows(wave, peaks + shift, 25, 50) for shift in range(-3, 4)])
    likeness = shapes @ usual / (np.linalg.norm(shapes, axis=2) * np.linalg.norm(usual) + 1e-9)
    return peaks, likeness.max(axis=0) > LIKE


def pulses(wave: Floats) -> Ints:
    slope = np.gradient(band(wave, 0.5, 6))
    steep = scipy.ndimage.median_filter(scipy.ndimage.maximum_filter1d(slope, frames(2))[::50], 41)
    return scipy.signal.find_peaks(slope, 0.35 * steep.repeat(50)[: len(slope)], distance=60)[0]


def _each_has_its_pulse(beats: Ints, pulse: Ints) -> Flags:
    """For each interval: both ends have a pulse at the usual lag, and there is none between."""
    if len(pulse) < 2:
        return np.zeros(len(beats) - 1, bool)
    following = np.searchsorted(pulse, beats + frames(0.1)).clip(max=len(pulse) - 1)
    lag = pulse[following] - beats
    on_time = np.abs(lag - np.median(lag)) < frames(0.06)
    return on_time[1:] & on_time[:-1] & (np.diff(following) == 1)


def witnessed(leads: list[Floats], pulse_waves: list[Floats]) -> Strip:
    """Where one lead's usual beats agree with a pulse, they are the truth for every lead.

    With no pulse to ask, they must come at a steady rate. The result has no signal of its own.
    """
    known, beats = np.zeros(len(leads[0]), np.uint8), np.zeros(0, np.int64)
    witnesses = [pulses(wave) for wave in pulse_waves]
    for peaks, usual in sorted(map(usual_beats, leads), key=lambda found: -found[1].sum()):
        if usual.sum() < 8:
            continue
        intervals = np.diff(peaks)
        typical = scipy.ndimage.median_filter(intervals, 9, mode="mirror")
        agreed = [_each_has_its_pulse(peaks, pulse) for pulse in witnesses]
        sure = np.any(agreed, axis=0) if agreed else np.abs(intervals / typical - 1) < 0.2
        sure &= usual[1:] & usual[:-1] & (intervals < 1.6 * typical)
        sure = scipy.ndimage.binary_opening(sure, np.ones(3))
        for start, end in zip(peaks[:-1][sure], peaks[1:][sure], strict=True):
            if not known[start + frames(0.1) : end - frames(0.1)].any():
                known[start : end + 1] = Known.COUNTED | Known.NO_VT | Known.NO_VF
                beats = np.append(beats, [start, end])
    beats = np.unique(beats)
    beats = beats[np.diff(beats, prepend=-FRAME_HZ) > frames(0.15)]
    return Strip(np.zeros(0), known, beats, np.full(len(beats), Kind.NORMAL))


def graded(strip: Strip) -> Strip:
    """Marks where a lead is readable or swamped, and uncounts beats that it does not show."""
    if len(strip.beats) < 5:
        return strip
    wave, known, beats = band(strip.uv), strip.known.copy(), strip.beats
    shapes = windows(wave, beats, frames(0.2), frames(0.2))
    size = np.ptp(windows(wave, beats, frames(0.1), frames(0.1)), axis=1)
    usual = np.median(size)
    # Noise is what a beat does not share with any of its neighbours.
    apart = [(shapes - np.roll(shapes, by, axis=0)).std(axis=1) for by in (-2, -1, 1, 2)]
    noise = np.min(apart, axis=0) / np.sqrt(2) / max(usual, LEAST_QRS_UV)
    noise = scipy.ndimage.median_filter(noise, 3)
    edges = np.r_[0, (beats[1:] + beats[:-1]) // 2, len(known)]

    def around(flags: Flags) -> Flags:
        return flags.repeat(np.diff(edges)) & (strip.known & Known.COUNTED != 0)

    known[around(noise < CLEAN_UNDER)] |= Known.READABLE
    known[around(noise > SWAMPED_OVER) & (known & Known.NO_VT != 0)] |= Known.UNREADABLE
    known[around(size < max(LEAST_QRS_UV, usual / 8))] &= 255 - Known.COUNTED - Known.READABLE
    return replace(strip, known=known)


def with_cycles(strip: Strip) -> Strip:
    """Counts the cycles of a labelled VT, wherever they are regular."""
    wave, known, found = band(strip.uv, 1.2, 12), strip.known.copy(), [strip.beats]
    spans = np.flatnonzero(np.diff(known & Known.VT != 0, prepend=False, append=False))
    for first, last in spans.reshape(-1, 2):
        for start, end in pairwise(np.linspace(first, last, (last - first) // frames(8) + 2)):
            cycles = int(start) + _cycles(wave[int(start) : int(end)])
            if len(cycles):
                known[cycles[0] : cycles[-1] + 1] |= Known.COUNTED
                found.append(cycles)
    beats = np.concatenate(found)
    kinds = np.r_[strip.kinds, np.full(len(beats) - len(strip.kinds), Kind.WAVE)]
    return Strip(strip.uv, known, np.sort(beats), kinds[np.argsort(beats)])


def _cycles(wave: Floats) -> Ints:
    if len(wave) >= frames(3):
        alike = scipy.signal.correlate(wave, wave)[len(wave) - 1 :][: frames(0.65)]
        periods, _ = scipy.signal.find_peaks(alike, 0.7 * alike[0])
        if len(periods) and periods[0] > frames(0.17):
            upright = wave * np.sign(np.mean(wave**3))
            peaks, _ = scipy.signal.find_peaks(
                upright, upright.std() / 2, distance=0.7 * periods[0]
            )
            if len(peaks) > 4 and np.abs(np.diff(peaks) / periods[0] - 1).max() < 0.2:
                return peaks
    return np.zeros(0, np.int64)
