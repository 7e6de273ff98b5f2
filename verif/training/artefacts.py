"""What is in a lead besides the heart. Unless a size is given, each has an rms of about 1."""

import numpy as np
import scipy
from numpy.random import Generator

from ...golden.spec.formats import Floats
from ...golden.spec.timing import FRAME_HZ, frames
from ..stimulus.pacing import FINE_HZ, Pacer
from .corpus import Corpus
from .drawn import bump, triangle
from .strip import butterworth, one_of, spread, wander


def real_noise(random: Generator, corpus: Corpus, name: str, length: int) -> Floats:
    """Two stretches mixed, at another speed. The rms is that in the band of a QRS."""
    speed, angle, total = spread(random, 0.65, 1.5), random.uniform(0, 2 * np.pi), np.zeros(length)
    for gain in (np.cos(angle), np.sin(angle)):
        noise = one_of(random, corpus.noise[name])[:: one_of(random, (1, 1, -1))]
        needed = min(int(length * speed) + 2, len(noise))
        stretch = noise[random.integers(len(noise) - needed + 1) :][:needed]
        total += gain * np.interp(
            np.arange(length) * speed, np.arange(needed), stretch - stretch[0]
        )
    return total


def _periodic(random: Generator, length: int, hz: float, sway: float, fall: float) -> Floats:
    """A wave whose rate and size sway, and whose harmonics fall by this power of their number."""
    phase = 2 * np.pi * hz / FRAME_HZ * np.cumsum(1 + sway * wander(random, length, 0.7))
    sizes = np.r_[1, random.uniform(0, 1.3, 5)] / np.arange(1, 7) ** fall
    wave = np.sin(np.outer(np.linspace(0, 2 * np.pi, 257), range(1, 7)) + random.uniform(0, 7, 6))
    uv = np.interp(phase % (2 * np.pi), np.linspace(0, 2 * np.pi, 257), wave @ sizes)
    return uv / uv.std() * (1 + 4 * sway * wander(random, length, 0.6))


def compressions(random: Generator, length: int) -> Floats:
    hz = random.uniform(90, 128) / 60
    return _periodic(random, length, hz, random.uniform(0, 0.07), random.uniform(0.8, 2.6))


def brushing(random: Generator, length: int) -> Floats:
    """Or a tremor, patting, or scratching."""
    hz = spread(random, 2, 8)
    return _periodic(random, length, hz, random.uniform(0, 0.15), random.uniform(1, 3))


def hum(random: Generator, length: int) -> Floats:
    hz = one_of(random, (50, 60)) + random.normal(0, 0.1)
    return np.sqrt(2) * np.sin(2 * np.pi * hz / FRAME_HZ * np.arange(length))


def interference(random: Generator, length: int) -> Floats:
    """What a loose lead picks up: hiss, or hum that a converter has aliased or chopped."""
    if random.random() < 0.35:
        return random.normal(0, 2.4, length)
    hz = one_of(random, (50, 60, *[spread(random, 13, 45)] * 3)) + random.normal(0, 0.1)
    frame, every = np.arange(length), random.integers(5, 250)
    jumps = random.random(length // every + 1)[frame // every] * one_of(random, (0, 1))
    drift = np.cumsum(random.normal(0, random.uniform(0, 0.025), length))
    wave = np.sin(2 * np.pi * (hz / FRAME_HZ * frame + jumps + drift))
    return one_of(random, (np.sqrt(2) * wave, np.sign(wave)))


def pops(random: Generator, length: int) -> Floats:
    """Steps of an electrode's offset, which die away. Each is of about 1."""
    count, steps = random.integers(1, 12), np.zeros(length)
    steps[random.integers(length, size=count)] = random.normal(0, 1, count)
    steps = scipy.signal.lfilter(*butterworth(1, one_of(random, (10, 30, 100)), "lowpass"), steps)
    return scipy.signal.lfilter([1], [1, -np.exp(-1 / spread(random, 8, 400))], steps)


def bursts(random: Generator, length: int) -> Floats:
    """An envelope: on throughout, or for one spell or a few."""
    if random.random() < 0.4:
        return np.ones(length)
    at, envelope = np.arange(length), np.zeros(length)
    for _ in range(random.integers(1, 4)):
        start, lasts = random.integers(-frames(3), length), frames(spread(random, 0.5, 25))
        edges = np.minimum(at - start, start + lasts - at) / spread(random, 5, 150)
        envelope = np.maximum(envelope, edges.clip(0, 1))
    return envelope


def pacer_pulses(random: Generator, broad_share: float = 0.12) -> Floats:
    """One pulse in µV, as a recorder smears it, sampled at each quarter of a frame."""
    if random.random() < 0.15:
        return sharp_pacer_pulses(random)
    fine, at = 4 * FRAME_HZ, np.arange(4 * frames(0.4)) - 32
    design = one_of(random, (scipy.signal.butter, scipy.signal.bessel))
    smear = design(one_of(random, (1, 2, 2, 4)), spread(random, 30, 150), fs=fine)
    pulse = scipy.signal.lfilter(*smear, at == 0)
    if random.random() < broad_share:  # a recorder has left it as broad as a neonate's QRS
        pulse = bump(at / fine, 0.004, random.uniform(0.004, 0.0085))
    pulse /= pulse.max()
    if random.random() < 0.4:  # it swings back
        pulse -= random.uniform(0.1, 0.8) * np.roll(pulse, random.integers(4, 26))
    if random.random() < 0.5:  # it leaves a tail
        tail = np.exp(-at.clip(0) / spread(random, 8, 100)) * (at > 2)
        pulse -= spread(random, 0.02, 0.25) * scipy.signal.lfilter(*smear, tail)
    size = spread(random, 200, one_of(random, (3000, 6000, 80_000)))
    return pulse.reshape(-1, 4).T * size * one_of(random, (1, -1))


def sharp_pacer_pulses(random: Generator) -> Floats:
    """The same, for a pulse of AAMI EC13 through a front end alone."""
    mv, ms = spread(random, 2, 700) * one_of(random, (1, -1)), spread(random, 0.1, 2)
    pacer = Pacer(
        mv, ms, spread(random, 40, 150), tail_ms=one_of(random, (0, spread(random, 4, 100)))
    )
    return 1000 * np.r_[np.zeros(32), pacer.pulse()[:: FINE_HZ // (4 * FRAME_HZ)]].reshape(-1, 4).T


def spikes(random: Generator) -> Floats:
    """The same, for a triangle or a rectangle of under 10 ms."""
    time_s = (np.arange(4 * frames(0.12)) - 32) / (4 * FRAME_HZ)
    pulse = triangle(time_s, random.uniform(0.002, 0.0105)) ** one_of(random, (1, 0.01))
    pulse = scipy.ndimage.convolve1d(pulse, scipy.signal.firwin(41, 110, fs=4 * FRAME_HZ))
    return pulse.reshape(-1, 4).T * spread(random, 500, 2000)


def shock(random: Generator, length: int) -> Floats:
    """In µV, from the moment of a shock: the rail, and then the electrodes' slow recovery."""
    at = np.arange(length) - frames(spread(random, 0.05, 1.5))
    recovery = spread(random, 2e3, 6e4) * np.exp(-at.clip(0) / frames(spread(random, 0.15, 1)))
    return one_of(random, (1, -1)) * np.where(at < 0, one_of(random, (4e5, recovery[0])), recovery)


def filtered(random: Generator, uv: Floats) -> Floats:
    """As another monitor's amplifier or converter would leave it."""
    if random.random() < 0.25:
        hz: float = one_of(random, (20, 25, 30, 35, 40, 40, 60))
        uv = scipy.signal.filtfilt(*butterworth(2, hz, "lowpass"), uv, padlen=0)
    if random.random() < 0.25:
        hz = one_of(random, (0.5, 0.67, 1, 1.5))
        uv = scipy.signal.lfilter(*butterworth(one_of(random, (1, 2)), hz, "highpass"), uv - uv[0])
    step = one_of(random, (1, 1, 1, 2.5, 5, 10))
    return np.round(np.round(uv / step) * step)
