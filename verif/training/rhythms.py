"""What a heart may do. Each rhythm gives so many frames of one patient's lead, with their truth."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator

from ...golden.spec.formats import Floats, Ints
from ...golden.spec.timing import FRAME_HZ, FRAMES_PER_MINUTE, frames
from . import artefacts, drawn
from .corpus import Corpus
from .patient import AFTER, BEFORE, Complex, Patient, draw_patient, with_bundle_block
from .strip import Kind, Known, Strip, band, one_of, pick, spread, wander

Rhythm = Callable[[Generator, Corpus, Patient, int], Strip]
MARGIN = frames(2)


def _times(random: Generator, length: int, bpm: float, jitter: float = 0.015) -> Ints:
    """They begin before the strip does, and end after it."""
    count = int((length + 2 * MARGIN) * bpm / FRAMES_PER_MINUTE * 1.4) + 3
    drift = random.uniform(0, 0.08) * np.sin(np.arange(count) / random.uniform(1, 15))
    intervals = FRAMES_PER_MINUTE / bpm * np.exp(drift + random.normal(0, jitter, count))
    at = np.cumsum(np.maximum(intervals, frames(0.168))) - MARGIN - random.random() * intervals[0]
    return at[at < length + MARGIN].astype(np.int64)


def _train(at: Ints, wave: Floats, centre: int, length: int, gains: Floats | float = 1) -> Floats:
    """The wave at each of these frames."""
    places = at[:, None] + np.arange(len(wave)) - centre
    values = np.broadcast_to(np.reshape(gains, (-1, 1)) * wave, places.shape)
    inside = (places >= 0) & (places < length)
    return np.bincount(places[inside], values[inside], length).astype(np.float64)


def _beats(
    random: Generator, length: int, at: Ints, shapes: Sequence[Complex], which: Ints | None = None
) -> Strip:
    """At each time, the shape that `which` names."""
    which = np.zeros(len(at), np.int64) if which is None else which
    uv, interval = np.zeros(length), float(np.median(np.diff(at))) if len(at) > 1 else FRAME_HZ
    breath = 1 + random.uniform(0, 0.2) * np.sin(at / random.uniform(60, 250))
    gains = breath * random.normal(1, random.uniform(0, 0.06), len(at))
    if random.random() < 0.06:  # alternans
        gains[::2] *= max(random.uniform(0.28, 0.8), min(250 / np.ptp(shapes[0].uv), 1))
    for index, shape in enumerate(shapes):
        width = random.uniform(0.9, 1.25 if shape.kind == Kind.VENTRICULAR else 1.05)
        wave = shape.at_rate(interval, width * min(interval / frames(0.28), 1))
        uv += _train(at[which == index], wave, 2 * BEFORE, length, gains[which == index])
    kinds, inside = np.array([shape.kind for shape in shapes])[which], (at >= 0) & (at < length)
    return Strip(uv, np.full(length, Known.PLAIN, np.uint8), at[inside], kinds[inside])


def _overlaid(strip: Strip, other: Strip) -> Strip:
    beats, kinds = np.r_[strip.beats, other.beats], np.r_[strip.kinds, other.kinds]
    return Strip(strip.uv + other.uv, strip.known, np.sort(beats), kinds[np.argsort(beats)])


def _with_p_waves(strip: Strip, patient: Patient, at: Ints, gain: float = 1) -> Strip:
    """A P wave ends at each of these frames."""
    wave = gain * patient.p_wave
    return strip.with_uv(strip.uv + _train(at, wave, len(wave), len(strip)))


def _atria(random: Generator, length: int, size_uv: float) -> Floats:
    """The waves of atrial flutter or fibrillation."""
    flutter = random.random() < 0.5
    hz = random.uniform(4, 5.5) if flutter else random.uniform(5, 8)
    phase = 2 * np.pi * np.cumsum(hz * (1 + 0.3 * (not flutter) * wander(random, length, 0.2)))
    saw = sum(np.sin(k * phase / FRAME_HZ) / k**1.5 for k in (1, 2, 3))
    return size_uv / 2 * saw * (1 + 0.8 * (not flutter) * wander(random, length, 0.4))


def recorded(random: Generator, corpus: Corpus, patient: Patient, length: int) -> Strip:
    return (
        _anywhere(random, patient.lead, length)
        if patient.lead
        else sinus(random, corpus, patient, length)
    )


def recorded_anyone(random: Generator, corpus: Corpus, _: Patient, length: int) -> Strip:
    return _anywhere(random, corpus.lead(random), length)


def _anywhere(random: Generator, lead: Strip, length: int) -> Strip:
    labelled = np.flatnonzero(lead.known[::FRAME_HZ]) * FRAME_HZ
    focus = int(random.choice(labelled)) if len(labelled) else 0
    return _around(random, lead, focus, length, spread(random, 0.8, 1.3))


def _around(random: Generator, lead: Strip, focus: int, length: int, speed: float) -> Strip:
    needed = int(length * speed) + 2
    start = int(np.clip(focus - random.uniform(0.2, 0.95) * needed, 0, max(len(lead) - needed, 0)))
    return lead.cut(start, start + needed).played(speed, length)


def recorded_ectopy(random: Generator, corpus: Corpus, _: Patient, length: int) -> Strip:
    lead = corpus.leads[pick(random, corpus.ectopic_odds)]
    ventricular = lead.kinds == Kind.VENTRICULAR
    in_a_run = ventricular & np.roll(ventricular, 1) & np.roll(ventricular, 2)
    focus = lead.beats[pick(random, ventricular + 4.0 * in_a_run)]
    return _around(random, lead, focus, length, spread(random, 0.8, 1.35))


def recorded_alarm(random: Generator, corpus: Corpus, _: Patient, length: int) -> Strip:
    lead = one_of(random, corpus.alarms[random.random() < 0.65] or corpus.leads)
    return _around(random, lead, 2 * len(lead), length, spread(random, 0.93, 1.08))


def recorded_onset(random: Generator, corpus: Corpus, _: Patient, length: int) -> Strip:
    """VT or VF as it began or ended."""
    lead = one_of(random, corpus.with_lethal)
    edges = np.flatnonzero(np.diff(lead.known & (Known.VT | Known.VF) != 0, prepend=False))
    return _around(random, lead, int(random.choice(edges)), length, spread(random, 0.85, 1.2))


def neonate(random: Generator, corpus: Corpus, patient: Patient, length: int) -> Strip:
    """An adult's lead, played so fast that its QRS is as narrow."""
    lead = patient.lead or corpus.lead(random)
    strip = _around(random, lead, int(random.integers(len(lead))), length, random.uniform(1.4, 2))
    plain = strip.known & Known.PLAIN == Known.PLAIN
    kinds = np.where(strip.kinds == Kind.NORMAL, Kind.NORMAL, Kind.UNKNOWN)
    return replace(strip, known=strip.known * plain, kinds=kinds)


def sinus(random: Generator, _: Corpus, patient: Patient, length: int, bpm: float = 0) -> Strip:
    """With early beats from the atria or the ventricles."""
    at = _times(random, length, bpm or spread(random, 28, 180), one_of(random, (0.015, 0.015, 0)))
    which, interval = np.zeros(len(at), np.int64), np.median(np.diff(at))
    index, pattern = np.arange(len(at)), random.random()
    early = index % random.integers(2, 5) == 1 if pattern < 0.2 else random.random(len(at)) < 0.15
    early &= (pattern < 0.6) & (interval > frames(0.45))
    beats = at - (early * interval * random.uniform(0.15, 0.4)).astype(np.int64)
    which[early] = random.choice(one_of(random, ([0], [1], [1], [1, 2], [0, 1])), early.sum())
    own = patient.normal if interval > frames(0.53) else patient.conducted  # P waves are hidden
    strip = _beats(random, length, beats, (own, *patient.ventricular), which)
    if random.random() < 0.15 and interval > frames(0.7):  # beats between beats, or on a T wave
        extra = beats[(which == 0) & ~np.roll(early, -1) & (random.random(len(at)) < 0.15)]
        extra = extra + frames(random.uniform(0.27, 0.42))
        strip = _overlaid(strip, _beats(random, length, extra, patient.ventricular[:1]))
    p_waves = np.where(which == 0, beats, at) - int(min(spread(random, 12, 50), interval / 5))
    return _with_p_waves(strip, patient, p_waves)


def bundle_block(random: Generator, _: Corpus, patient: Patient, length: int) -> Strip:
    """Sinus rhythm with a block that comes and goes. Only its P waves show that it is conducted."""
    at = _times(random, length, spread(random, 45, 125))
    which = 1 * (wander(random, len(at) * FRAME_HZ, spread(random, 3, 30))[::FRAME_HZ] > 0)
    early, interval = random.random(len(at)) < one_of(random, (0, 0.08)), np.median(np.diff(at))
    which[early], beats = 2, at - (early * interval * random.uniform(0.2, 0.4)).astype(np.int64)
    shapes = patient.normal, with_bundle_block(random, patient.normal), patient.ventricular[0]
    gain = max(1, spread(random, 0.05, 0.15) * patient.size_uv / np.ptp(patient.p_wave))
    strip = _beats(random, length, beats, shapes, which)
    return _with_p_waves(strip, patient, at - random.integers(14, 30), gain)


def idioventricular(random: Generator, corpus: Corpus, patient: Patient, length: int) -> Strip:
    return tachycardia(random, corpus, patient, length, random.uniform(38, 95))


def atrial_fibrillation(
    random: Generator, _: Corpus, patient: Patient, length: int, bpm: float = 0
) -> Strip:
    at = _times(random, length, bpm or spread(random, 50, 190), random.uniform(0.12, 0.25))
    at = at[np.diff(at, prepend=-length) > frames(0.24)]
    strip = _beats(random, length, at, [patient.conducted])
    atria = _atria(random, length, min(spread(random, 30, 300), patient.size_uv / 3))
    return strip.with_uv(strip.uv + atria)


def supraventricular(
    random: Generator, corpus: Corpus, patient: Patient, length: int, bpm: float = 0
) -> Strip:
    """A tachycardia of the patient's own QRS, regular or in atrial fibrillation."""
    if not bpm and random.random() < 0.5:
        return atrial_fibrillation(random, corpus, patient, length)
    at = _times(random, length, bpm or spread(random, 130, 350))
    return _beats(random, length, at, [patient.conducted])


def block(random: Generator, _: Corpus, patient: Patient, length: int) -> Strip:
    """P waves that are conducted at times or never, with an escape rhythm."""
    atria = _times(random, length, random.uniform(55, 130))
    if random.random() < 0.4:
        cycle = random.integers(2, 9)
        at = atria[np.arange(len(atria)) % cycle < random.integers(1, cycle)] + frames(0.1)
        strip = _beats(random, length, at, [patient.normal])
    else:
        escape = one_of(
            random, (patient.normal, patient.ventricular[0]._replace(kind=Kind.UNKNOWN))
        )
        strip = _beats(random, length, _times(random, length, random.uniform(15, 50)), [escape])
    atrial = _any_atria(random, patient)
    gain = (
        one_of(random, (1, _p_gain(random, atrial)))
        if atrial is patient
        else _p_gain(random, atrial)
    )
    return _with_p_waves(strip, atrial, atria, gain)


def new_block(random: Generator, corpus: Corpus, patient: Patient, length: int) -> Strip:
    """Block that begins in sinus rhythm."""
    before = sinus(random, corpus, patient, frames(random.uniform(2, 16)))
    return before.then(block(random, corpus, patient, length)).cut(0, length)


def _any_atria(random: Generator, patient: Patient) -> Patient:
    """The patient, or one whose P wave is a plain hump."""
    hump = drawn.hump(random, np.arange(-20, 21) / FRAME_HZ, 0, random.uniform(0.065, 0.13))
    return patient if random.random() < 0.5 else replace(patient, p_wave=hump)


def _p_gain(random: Generator, patient: Patient) -> float:
    """For a P wave of any size up to a tall one, and under half the QRS."""
    return min(spread(random, 100, 320), patient.size_uv / 2.5) / np.ptp(patient.p_wave)


def standstills(random: Generator, corpus: Corpus, patient: Patient, length: int) -> Strip:
    """The ventricles stop again and again, so the first P waves of a standstill are met often."""
    strip, bpm = (
        sinus(random, corpus, patient, frames(random.uniform(4, 14))),
        spread(random, 50, 130),
    )
    atrial = _any_atria(random, patient)
    while len(strip) < length:
        end, lasts = (
            strip.beats[-1] + frames(0.45) if len(strip.beats) else len(strip),
            frames(spread(random, 2, 8)),
        )
        at = _times(random, lasts, bpm)
        pause = _with_p_waves(_still(lasts), atrial, at[at > frames(0.2)], _p_gain(random, atrial))
        strip = (
            strip.cut(0, end)
            .then(pause)
            .then(sinus(random, corpus, patient, frames(random.uniform(3, 7))))
        )
    return strip.cut(0, length)


def paced(
    random: Generator, _: Corpus, patient: Patient, length: int, captures: bool = False
) -> Strip:
    """Unless it always `captures`, it may fail to at times."""
    at, where = _times(random, length, random.uniform(50, 110), 0.002), random.random()
    shape = patient.normal if where < 0.3 else patient.ventricular[1]._replace(kind=Kind.PACED)
    if low := random.random() < 0.3:
        shape = shape.scaled(spread(random, 150, 600) / max(np.ptp(shape.uv), 1))
    captured = random.random(len(at)) < one_of(random, (1, 1, 1, 0.7)) + captures
    strip = _beats(random, length, at[captured], [shape])
    if where < 0.65:
        atrial = at - frames(random.uniform(0.16, 0.3))
        strip = _with_p_waves(strip, patient, atrial + frames(0.2), one_of(random, (1, 1, 0)))
        # A broad pulse before a low QRS cannot be told from a QRS before its T wave.
        pulses = partial(artefacts.pacer_pulses, broad_share=0 if low else 0.4)
        strip = _with_pacer(random, strip, atrial, pulses)
    return strip if where < 0.3 else _with_pacer(random, strip, at - random.integers(10, 26))


def _with_pacer(
    random: Generator,
    strip: Strip,
    at: Ints,
    shape: Callable[[Generator], Floats] = artefacts.pacer_pulses,
) -> Strip:
    pulses, phase = shape(random), random.integers(4, size=len(at))
    uv = sum(_train(at[phase == k], pulses[k], 8, len(strip)) for k in range(4))
    return strip.with_uv(strip.uv + uv)


def tachycardia(
    random: Generator, _: Corpus, patient: Patient, length: int, bpm: float = 0
) -> Strip:
    """Ventricular, of one shape or twisting between two."""
    bpm = bpm or spread(random, 95, 290)
    at, style = _times(random, length, bpm, spread(random, 0.005, 0.13)), random.random()
    strip = _beats(random, length, at, patient.ventricular[:1])
    if style < 0.25 and bpm > 140:
        other = _beats(random, length, at, patient.ventricular[1:])
        angle = np.cumsum(1 + wander(random, length, 1)) / frames(random.uniform(0.4, 1.5))
        uv = np.cos(angle) * strip.uv + np.sin(angle) * other.uv
        strip = replace(strip, uv=uv, kinds=np.full(len(strip.kinds), Kind.WAVE))
    elif style < 0.5 and bpm > 105:  # it is nearly a sine wave
        uv = band(strip.uv, 0.8, round(bpm / 60 * spread(random, 1, 3.5) * 2) / 2)
        uv *= strip.uv.std() / (uv.std() + 1e-9)
        strip = replace(strip, uv=uv, kinds=np.full(len(strip.kinds), Kind.WAVE))
    elif style < 0.68:  # its shape alternates, or changes at random
        which = one_of(random, (np.arange(len(at)) % 2, random.integers(2, size=len(at))))
        strip = _beats(random, length, at, patient.ventricular, which)
    if random.random() < 0.15:  # a pacemaker that does not sense it
        strip = _with_pacer(random, strip, _times(random, length, random.uniform(50, 90), 0.002))
    return _with_p_waves(strip, patient, _times(random, length, 80), random.random())


def _spell(random: Generator, spells: Sequence[Strip], length: int, speed: float) -> Strip:
    spell = spells[pick(random, [len(spell) for spell in spells])]
    start = int(random.integers(max(len(spell) - int(length * speed), len(spell) // 4)))
    return spell.cut(start, start + 2 * length).played(speed, length)


def _sized(strip: Strip, rms_uv: float) -> Strip:
    return strip.with_uv(strip.uv * rms_uv / (band(strip.uv, 1.5).std() + 1))


def recorded_vt(random: Generator, corpus: Corpus, patient: Patient, length: int) -> Strip:
    if not corpus.lethal[Known.VT]:
        return tachycardia(random, corpus, patient, length)
    strip = _spell(
        random, one_of(random, corpus.lethal[Known.VT]), length, spread(random, 0.8, 1.3)
    )
    return _sized(strip, patient.size_uv * spread(random, 0.15, 0.7))


def fibrillation(random: Generator, corpus: Corpus, patient: Patient, length: int) -> Strip:
    """Coarse or fine. Two patients' mixed make a third's."""
    strip, other = (
        _sized(_spell(random, one_of(random, corpus.lethal[Known.VF]), length, speed), 1)
        for speed in (spread(random, 0.75, 1.35), spread(random, 0.75, 1.35))
    )
    uv = strip.uv + other.uv * one_of(random, (0, 0, 0.5, 1))
    if random.random() < 0.2:
        uv = drawn.fibrillation(random, length)
    uv = uv[:: one_of(random, (1, 1, -1))] * (
        1 + random.uniform(0, 0.5) * wander(random, length, 1)
    )
    strip = _sized(strip.with_uv(uv * 100), spread(random, 35, 700))
    if random.random() < 0.1:
        strip = _with_pacer(random, strip, _times(random, length, random.uniform(50, 90), 0.002))
    return strip


def _still(length: int) -> Strip:
    return Strip(np.zeros(length), np.full(length, Known.PLAIN, np.uint8))


def asystole(random: Generator, _: Corpus, patient: Patient, length: int) -> Strip:
    return _still(length)


def p_waves_alone(random: Generator, _: Corpus, patient: Patient, length: int) -> Strip:
    if random.random() < 0.08:  # so low that it is no VF
        return _still(length).with_uv(_atria(random, length, spread(random, 20, 60)))
    gain = one_of(random, (1, spread(random, 80, 330) / np.ptp(patient.p_wave)))
    return _with_p_waves(
        _still(length), patient, _times(random, length, spread(random, 40, 140)), gain
    )


def test_signal(random: Generator, _: Corpus, patient: Patient, length: int) -> Strip:
    """As AAMI EC13 tests a meter: triangles, perhaps with T waves or a pacemaker."""
    bpm = one_of(random, (spread(random, 28, 350), spread(random, 100, 220)))
    lasts_s, size = random.uniform(0.04, 0.125), spread(random, 420, one_of(random, (1200, 5500)))
    if random.random() < 0.25:  # the slow, low and wide ones are most like P waves
        bpm, lasts_s, size = (
            spread(random, 24, 90),
            random.uniform(0.1, 0.13),
            spread(random, 420, 650),
        )
    at, time_s = _times(random, length, bpm, 0), np.arange(-BEFORE, AFTER) / FRAME_HZ
    wave = drawn.triangle(time_s, lasts_s)
    if lasts_s < 0.09 and random.random() < 0.35:  # a bell, as people draw a QRS
        wave = drawn.bump(time_s, 0, spread(random, 0.0095, 0.016))
    elif bpm > 125 and random.random() < 0.6:  # a neonate's, which is faster than any pacemaker
        wave = drawn.polygon(
            random, time_s + random.uniform(0, 0.004), random.uniform(0.036, 0.055)
        )
    if bpm < 110 and random.random() < 0.2:
        wave += random.uniform(0.2, 1.6) * drawn.hump(
            random, time_s, random.uniform(0.19, 0.25), 0.18
        )
    inside = at[(at >= 0) & (at < length)]
    kind = Kind.UNKNOWN if lasts_s > 0.09 and bpm > 75 else Kind.NORMAL  # it could be VT
    known, kinds = _still(length).known, np.full(len(inside), kind)
    strip = Strip(_train(at, size * wave, BEFORE, length), known, inside, kinds)
    if bpm > 120 or size < 700 or random.random() < 0.4:
        return strip
    paced = at - frames(lasts_s / 2 + random.uniform(0.035, 0.05))
    paced = one_of(random, (paced, np.r_[paced - frames(0.15), paced]))
    return _with_pacer(random, strip, paced, artefacts.sharp_pacer_pulses)


def low_and_wide(random: Generator, _: Corpus, patient: Patient, length: int) -> Strip:
    """A drawn QRS that is as low as a tall P wave, but longer, and has a T wave."""
    time_s, width = np.arange(-BEFORE, AFTER) / FRAME_HZ, random.uniform(2.2, 4.5)
    t_wave = drawn.hump(random, time_s, random.uniform(0.22, 0.33), random.uniform(0.15, 0.24))
    uv = drawn.spike(random, time_s / width) + random.uniform(0.12, 0.5) * t_wave
    shape = Complex(uv * spread(random, 70 * width, 600), Kind.UNKNOWN)
    at = _times(random, length, spread(random, 35, 100))
    if random.random() < 0.4:
        return _beats(random, length, at, [shape])
    conducted = _beats(random, length, at, [shape._replace(kind=Kind.NORMAL)])
    p_wave = drawn.bump(time_s, 0, random.uniform(0.018, 0.03)) * spread(random, 20, 60)
    before = frames(random.uniform(0.14, 0.22))
    return conducted.with_uv(conducted.uv + _train(at - before, p_wave, BEFORE, length))


def brisk(random: Generator, corpus: Corpus, patient: Patient, length: int) -> Strip:
    """A young heart's tall, narrow QRS with a deep S wave, which is most like a pacer pulse."""
    beat = patient.normal
    if patient.conducted.kind != Kind.NORMAL:
        return sinus(random, corpus, patient, length)
    time_s, sd = (np.arange(len(beat.uv)) - BEFORE) / FRAME_HZ, random.uniform(0.0075, 0.012)
    s_wave = drawn.bump(time_s, random.uniform(2, 3.5) * sd, sd * random.uniform(0.7, 1.1))
    qrs = (drawn.bump(time_s, 0, sd) - random.uniform(0.2, 1) * s_wave) * spread(random, 900, 3500)
    rest = beat.uv * (1 - drawn.bump(time_s, 0, 0.05)) * random.uniform(0.6, 1.5)
    return sinus(random, corpus, replace(patient, normal=Complex(qrs + rest, beat.kind)), length)


def drawn_vt(random: Generator, corpus: Corpus, _: Patient, length: int) -> Strip:
    """With no other beats to compare it with."""
    patient = draw_patient(random, corpus, drawn_share=0.7)
    return tachycardia(random, corpus, patient, length, random.uniform(110, 230))


def new_escape(random: Generator, corpus: Corpus, _: Patient, length: int) -> Strip:
    """An idioventricular rhythm that outlasts the network's memory of the beats before it."""
    patient = draw_patient(random, corpus, drawn_share=0.6)
    before = sinus(random, corpus, patient, frames(random.uniform(2, 12)))
    alone = replace(patient, p_wave=patient.p_wave * one_of(random, (0, 1)))
    return before.then(idioventricular(random, corpus, alone, length)).cut(0, length)


def flutter(random: Generator, corpus: Corpus, patient: Patient, length: int) -> Strip:
    """Ventricular, and as even as a simulator's."""
    wave = np.sin(2 * np.pi * random.uniform(3.5, 7) / FRAME_HZ * np.arange(length))
    even = Strip(spread(random, 130, 900) * wave, np.full(length, Known.VF | Known.READABLE, "u1"))
    before = one_of(random, (sinus, asystole))(
        random, corpus, patient, frames(random.uniform(1, 15))
    )
    return before.then(even).cut(0, length)


def too_small(random: Generator, _: Corpus, patient: Patient, length: int) -> Strip:
    """What AAMI EC13 says is no QRS: a triangle under 0.15 mV, or a spike under 10 ms."""
    at = _times(random, length, spread(random, 30, 160), 0)
    if random.random() < 0.5:
        wave = drawn.triangle(
            np.arange(-16, 17) / FRAME_HZ, one_of(random, (0.07, random.uniform(0.065, 0.125)))
        )
        return _still(length).with_uv(_train(at, random.uniform(110, 200) * wave, 16, length))
    return _with_pacer(random, _still(length), at, artefacts.spikes)


def no_capture(random: Generator, _: Corpus, patient: Patient, length: int) -> Strip:
    at = _times(random, length, random.uniform(45, 120), 0.002)
    strip = _with_pacer(random, _still(length), at)
    if random.random() < 0.3:
        strip = _with_pacer(random, strip, at - frames(random.uniform(0.12, 0.22)))
    return _with_p_waves(strip, patient, _times(random, length, 75), one_of(random, (0, 1)))


def compressions(random: Generator, _: Corpus, patient: Patient, length: int) -> Strip:
    """Of a heart that stands still. They would not hide its QRS, so the lead is readable."""
    uv = artefacts.compressions(random, length) * spread(random, 100, 1200)
    return _still(length).with_uv(uv)
