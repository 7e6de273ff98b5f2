"""One source of `monitor`: a detector, then its quality and its rate side by side."""

from collections.abc import Callable
from typing import Any

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec import monitor as spec
from ...golden.spec.codes import Evidence
from ...golden.spec.formats import WAVE, WordLengths
from ..arith.compare import at_least
from ..beats.beat_classifier import beat_classifier
from ..beats.pulse_quality import pulse_quality
from ..beats.rate_counter import rate_counter
from ..beats.spike_filter import spike_filter
from ..ports import Beat, Complex, Health, Pulse, Reading, Sample
from ..signals import Clock, Instances, Wire, fixed, flag, flags, unsigned
from .framer import join

Detector = Callable[..., Any]


class Outcome:
    """What the voter may take from a channel, once the channel is `done` with a frame."""

    def __init__(self, words: WordLengths) -> None:
        self.reading, self.poor, self.done = Reading(words), flag(), flag()


@block
def ecg_channel(
    clock: Clock,
    take: Wire,
    tick: Wire,
    sample: Sample,
    qrs: Complex,
    level: Wire,
    classed: Wire,
    outcome: Outcome,
    *,
    detector: Detector,
    window: spec.Window,
    words: WordLengths,
) -> Instances:
    POOR_LEVEL = spec.ECG_LEVELS[spec.POOR]
    clean, beat, health, wave = Sample(), Beat(), Health(), fixed(WAVE)
    beat.found, beat.late = qrs.found, qrs.late
    detected, counted = flags(2)

    @always_comb
    def judge() -> None:
        outcome.poor.next = at_least(level, POOR_LEVEL)

    return (
        # The detector takes the last frame's clean sample, so that the two can work at once.
        spike_filter(clock, take, sample, flag(), clean),
        detector(clock, take, clean, detected, beat, health, wave, words=words),
        beat_classifier(
            clock, detected, wave, beat, health, classed, qrs.kind, level, window=window
        ),
        rate_counter(clock, detected, tick, beat, health, counted, outcome.reading, words=words),
        join(clock, [classed, counted], outcome.done),
        judge,
    )


@block
def pulse_channel(
    clock: Clock,
    take: Wire,
    tick: Wire,
    sample: Sample,
    pulse: Pulse,
    regular: Wire,
    outcome: Outcome,
    *,
    detector: Detector,
    words: WordLengths,
) -> Instances:
    beat, health, wave = Beat(), Health(), fixed(WAVE)
    beat.found, beat.late = pulse.found, pulse.late
    detected, judged, counted = flags(3)
    return (
        detector(clock, take, sample, detected, beat, health, wave, words=words),
        pulse_quality(
            clock, detected, wave, beat, health, judged, pulse.good, outcome.poor, regular
        ),
        rate_counter(clock, detected, tick, beat, health, counted, outcome.reading, words=words),
        join(clock, [judged, counted], outcome.done),
    )


@block
def source_switch(
    clock: Clock, load: Wire, source: Wire, outcomes: list[Outcome], reading: Reading
) -> Instances:
    """On `load`, take the chosen source's reading. Poor quality is evidence against a rate.

    A number past the last source gives a channel that is missing.
    """
    ecg1, ecg2, ppg1, ppg2, abp = (unsigned(_packed_bits(reading)) for _ in outcomes)
    NOISY, ABSENT = int(Evidence.NOISY), int(Evidence.MISSING | Evidence.NO_RATE)
    FLAGS_AT, BPM_AT = len(reading.faults), len(reading.faults) + 4
    POOR, ERRATIC, STEADY, VALID = range(FLAGS_AT, BPM_AT)
    BITS = len(ecg1)

    @always_seq(clock.clk.posedge, clock.rst)
    def choose() -> None:
        chosen = intbv(ABSENT)[BITS:]
        if load:
            if source == 0:
                chosen[:] = ecg1
            elif source == 1:
                chosen[:] = ecg2
            elif source == 2:
                chosen[:] = ppg1
            elif source == 3:
                chosen[:] = ppg2
            elif source == 4:
                chosen[:] = abp
            reading.bpm.next = chosen[BITS:BPM_AT]
            reading.valid.next = chosen[VALID]
            reading.steady.next = chosen[STEADY]
            reading.erratic.next = chosen[ERRATIC]
            if chosen[POOR] and chosen[VALID]:
                reading.faults.next = chosen[FLAGS_AT:] | NOISY
            else:
                reading.faults.next = chosen[FLAGS_AT:]

    packers = []
    for outcome, packed in zip(outcomes, (ecg1, ecg2, ppg1, ppg2, abp), strict=True):
        packers.append(_pack(outcome.reading, outcome.poor, packed))
    return *packers, choose


def _packed_bits(reading: Reading) -> int:
    return len(reading.bpm) + 4 + len(reading.faults)


@block
def _pack(reading: Reading, poor: Wire, packed: Wire) -> Instances:
    @always_comb
    def pack() -> None:
        packed.next = concat(
            reading.bpm, reading.valid, reading.steady, reading.erratic, poor, reading.faults
        )

    return (pack,)
