"""A patient as one lead shows them: their own P wave, normal beat and ventricular beats."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy
from numpy.random import Generator

from ...golden.spec.formats import Floats, Ints
from ...golden.spec.timing import FRAME_HZ, frames
from . import drawn
from .corpus import Corpus
from .strip import Kind, Known, Strip, one_of, pick, spread, windows

BEFORE, QRS_END, AFTER = frames(0.12), frames(0.08), frames(0.52)  # from the QRS
P_FROM, P_TO = frames(0.3), frames(0.07)  # before it
TIME_S = np.arange(-BEFORE, AFTER) / FRAME_HZ
DRAWN_SHARE = 0.2
WIDE_FRAMES = frames(0.06)  # the area of a QRS over its height


class Complex(NamedTuple):
    """A QRS and its T wave. The QRS is at BEFORE."""

    uv: Floats
    kind: Kind

    def at_rate(self, interval: float, width: float = 1) -> Floats:
        """The T wave comes sooner in a short cycle, and the QRS narrows little."""
        squeeze = float(np.clip((interval / frames(0.8)) ** 0.7, 0.25, 1.15))
        old = np.array([-BEFORE, QRS_END, len(self.uv) - BEFORE])
        end = QRS_END * width + (old[2] - QRS_END) * squeeze
        new = np.array([-BEFORE * width, QRS_END * width, end])
        at = np.interp(np.arange(-2 * BEFORE, int(end)), new, old) + BEFORE
        return np.interp(at, np.arange(len(self.uv)), self.uv)  # with the QRS at 2 * BEFORE

    def widened(self, factor: float) -> "Complex":
        """The QRS is longer by this factor, and the T wave later."""
        old = np.array([-BEFORE, QRS_END, len(self.uv) - BEFORE])
        new = old + (factor - 1) * np.array([-BEFORE, QRS_END, QRS_END / 2])
        at = np.interp(np.arange(-BEFORE, int(new[2])), new, old) + BEFORE
        return Complex(_levelled(np.interp(at, np.arange(len(self.uv)), self.uv), 8, 15), self.kind)

    def scaled(self, gain: float) -> "Complex":
        return Complex(self.uv * gain, self.kind)


@dataclass(frozen=True)
class Patient:
    lead: Strip | None  # none if their beats are unlike any recording's
    p_wave: Floats
    normal: Complex
    ventricular: tuple[Complex, Complex]

    @property
    def conducted(self) -> Complex:
        """In a tachycardia with no P waves, a wide one cannot be told from a ventricular beat."""
        qrs = self.normal.uv[: BEFORE + QRS_END]
        wide = np.abs(qrs).sum() / np.abs(qrs).max() > WIDE_FRAMES
        return self.normal._replace(kind=Kind.UNKNOWN) if wide else self.normal

    @property
    def size_uv(self) -> float:
        return float(np.ptp(self.normal.uv[: BEFORE + QRS_END]))


def draw_patient(random: Generator, corpus: Corpus, drawn_share: float = DRAWN_SHARE) -> Patient:
    """Their normal beat may have a tall T wave, or a bundle-branch block."""
    patient = _drawn(random) if random.random() < drawn_share else _recorded(random, corpus)
    if (style := random.random()) > 0.2:
        return patient
    change = with_tall_t if style < 0.12 else with_bundle_block
    return replace(patient, lead=None, normal=change(random, patient.normal))


def _recorded(random: Generator, corpus: Corpus) -> Patient:
    while len(usual := _clean(lead := corpus.lead(random), Kind.NORMAL, Kind.PACED)) < 3:
        pass
    chosen = usual[random.integers(len(usual) - 2) :][:7]
    normal = _complex(lead, chosen)
    size = max(float(np.ptp(normal.uv)), 100)
    first, second = (_ventricular(random, corpus, lead, size) for _ in range(2))
    return Patient(lead, _p_wave(random, lead, chosen, size), normal, (first, second))


def _drawn(random: Generator) -> Patient:
    normal = Complex(_levelled(drawn.narrow_complex(random, TIME_S), 4, 15), Kind.NORMAL)
    size = float(np.ptp(normal.uv))
    p_wave = drawn.hump(
        random, np.arange(P_TO - P_FROM, 0) / FRAME_HZ, -0.09, random.uniform(0.06, 0.13)
    )
    first, second = (_wide(random).scaled(size * _relative_size(random)) for _ in range(2))
    p_uv = min(spread(random, 50, 300), size / 4) * one_of(random, (1, 1, 0.01))
    return Patient(None, p_wave * p_uv, normal, (first, second))


def _wide(random: Generator) -> Complex:
    uv = _levelled(drawn.wide_complex(random, TIME_S), 8, 15)
    return Complex(uv / np.ptp(uv), Kind.VENTRICULAR)


def _relative_size(random: Generator) -> float:
    return spread(random, 0.4, 2.5) * one_of(random, (1, -1))


def _clean(lead: Strip, *kinds: Kind) -> Ints:
    """The indices of readable beats that have room on both sides."""
    gaps = np.diff(lead.beats)
    roomy = np.zeros(len(lead.beats), bool)
    roomy[1:-1] = (gaps[:-1] > frames(0.36)) & (gaps[1:] > frames(0.5))
    wanted = (lead.kinds == kinds[0]) | (lead.kinds == kinds[-1])
    return np.flatnonzero(roomy & wanted & (lead.known[lead.beats] & Known.PLAIN == Known.PLAIN))


def _levelled(uv: Floats, rise: int, fall: int) -> Floats:
    """It starts and ends smoothly at zero."""
    at = np.arange(len(uv))
    taper = np.minimum(np.minimum(at / rise, at[::-1] / fall), 1)
    return (uv - np.linspace(uv[:3].mean(), uv[-3:].mean(), len(uv))) * np.sin(
        taper * np.pi / 2
    ) ** 2


def _complex(lead: Strip, chosen: Ints) -> Complex:
    room = int(np.median(lead.beats[chosen + 1] - lead.beats[chosen]))
    after = int(np.clip(room - frames(0.2), frames(0.36), AFTER))
    uv = np.median(windows(lead.uv, lead.beats[chosen], BEFORE, after), axis=0)
    return Complex(_levelled(uv.astype(np.float64), 8, 15), Kind(lead.kinds[chosen[0]]))


def _p_wave(random: Generator, lead: Strip, chosen: Ints, qrs_uv: float) -> Floats:
    own = np.median(windows(lead.uv, lead.beats[chosen], P_FROM, -P_TO), axis=0)
    own = _levelled(own.astype(np.float64), 10, 8)
    if random.random() < 0.3 or np.ptp(own) < 30 or lead.kinds[chosen[0]] == Kind.PACED:
        at = (np.arange(len(own)) - 0.6 * len(own)) / random.uniform(3.5, 8)
        own = np.exp(-(at**2) / 2) * (one_of(random, (1, 1, -1, 0.3)) + random.normal(0, 0.5) * at)
    return own / np.ptp(own) * min(spread(random, 50, 300), 0.5 * qrs_uv)


def _ventricular(random: Generator, corpus: Corpus, lead: Strip, qrs_uv: float) -> Complex:
    if len(own := _clean(lead, Kind.VENTRICULAR)) and random.random() < 0.7:
        return _complex(lead, random.choice(own, 1))
    donor = corpus.leads[pick(random, corpus.ectopic_odds)]
    style = random.random()
    if style < 0.55 and len(theirs := _clean(donor, Kind.VENTRICULAR)):
        beat = _complex(donor, random.choice(theirs, 1))
    elif style < 0.82 and len(theirs := _clean(donor := corpus.lead(random), Kind.NORMAL)):
        beat = _slowed(random, _complex(donor, random.choice(theirs, 1)))
    else:
        beat = _wide(random)
    return beat.scaled(qrs_uv * _relative_size(random) / max(np.ptp(beat.uv), 1e-3))


def _slowed(random: Generator, beat: Complex) -> Complex:
    """Another heart's normal beat, made as wide as a ventricular one, with an opposed T wave."""
    uv = beat.widened(random.uniform(1.25, 2.3)).uv
    at = (np.arange(len(uv)) - BEFORE - random.uniform(0.22, 0.32) * FRAME_HZ) / random.uniform(
        12, 20
    )
    area = uv[: BEFORE + QRS_END].mean()
    uv = uv - random.uniform(0.5, 2) * area * np.exp(-(at**2) / 2)
    return Complex(_levelled(uv, 8, 15), Kind.VENTRICULAR)


def with_bundle_block(random: Generator, beat: Complex) -> Complex:
    """The whole QRS is drawn out, or gains a slurred last wave. Either turns the T wave."""
    if left := random.random() < 0.5:
        beat = beat.widened(random.uniform(1.25, 2))
    time_s, qrs = (np.arange(len(beat.uv)) - BEFORE) / FRAME_HZ, beat.uv[: BEFORE + QRS_END]
    size = np.ptp(qrs) * np.sign(qrs[np.abs(qrs).argmax()])
    last = drawn.bump(time_s, random.uniform(0.045, 0.075), random.uniform(0.014, 0.024))
    t_wave = drawn.bump(time_s, random.uniform(0.23, 0.29), 0.05) * random.uniform(0, 0.25)
    change = -t_wave if left else t_wave - random.uniform(0.25, 0.9) * last
    return Complex(beat.uv * spread(random, 0.7, 1.3) + size * change, beat.kind)


def with_tall_t(random: Generator, beat: Complex) -> Complex:
    time_s = (np.arange(len(beat.uv)) - BEFORE) / FRAME_HZ
    wave = drawn.hump(random, time_s, random.uniform(0.19, 0.31), random.uniform(0.12, 0.24))
    height = np.abs(beat.uv).max() * spread(random, 0.5, 2.8) * one_of(random, (1, -1))
    return Complex(beat.uv + height * wave * scipy.signal.windows.tukey(len(wave), 0.2), beat.kind)
