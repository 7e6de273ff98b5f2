"""The pulses of `monitor`: detection and quality, and then each one's rate."""

from copy import copy

from myhdl import always_comb, block

from ...golden.spec.codes import Source
from ...golden.spec.formats import WordLengths
from ..arith.compiler import State
from ..arith.instructions import Size
from ..arith.processor import processor
from ..beats.pulse_clarity import PulseClarity
from ..beats.pulse_detector import PulseWires, pulse_intake
from ..beats.pulse_quality import PulseQuality
from ..beats.pulse_template import TEMPLATE_BITS
from ..beats.rate_counter import rate_counter
from ..clock_enable import enable
from ..ports import Beat, Health, Sample
from ..signals import Clock, Instances, Wire, flag, flags
from .links import PulseChannel


class PulseProgram(State):
    """One source's detector, and the quality of what it finds."""

    def __init__(self, channel: PulseChannel, detector: type, words: WordLengths) -> None:
        beat, self.channel = Beat(), channel
        beat.found, beat.late = channel.pulse.found, channel.pulse.late
        self.wires = PulseWires(beat, Health(), Health())
        self.rising, self.dead, self.vague = channel.rising, channel.dead, flag()
        self.surplus = flag()
        self.detector, self.clarity = detector(self.wires, words), PulseClarity()
        self.quality = PulseQuality(
            channel.pulse.good, channel.poor, channel.regular, channel.traits
        )

    def step(self) -> None:
        DETECTOR = self.detector
        QUALITY = self.quality
        DETECTOR.step()
        wave = DETECTOR.filter.wave()
        QUALITY.step(
            wave,
            DETECTOR.beat.found,
            DETECTOR.beat.since,
            self.wires.intake.health,
            DETECTOR.mistaken,
        )
        self.dead.next = QUALITY.dead
        self.surplus.next = QUALITY.surplus
        rising = self.rising.next = wave >= 0
        afresh = QUALITY.dead or DETECTOR.mistaken
        self.vague.next = self.clarity.step(
            rising, DETECTOR.beat.found, QUALITY.good, QUALITY.template, afresh
        )


@block
def pulse_channel(
    clock: Clock,
    take: Wire,
    tick: Wire,
    samples: list[Sample],
    channels: list[PulseChannel],
    voted: tuple[Wire, Wire],
    *,
    detector: type,
    words: WordLengths,
    wide: bool,
) -> Instances:
    """One processor serves each of the `samples` in turn. The first is a PPG.

    If neither `voted` source is an ECG, that must show that it is more than motion, and its
    surplus pulses are not counted.
    """
    programs = [PulseProgram(channel, detector, words) for channel in channels]
    size, (judged, corrupt, doubted) = Size(TEMPLATE_BITS, overlapped=len(samples) > 1), flags(3)
    PPG1, (source_a, source_b) = int(Source.PPG1), voted
    poor, vague, steps = channels[0].poor, programs[0].vague, [each.step for each in programs]
    beats = [copy(each.wires.beat) for each in programs]
    found, surplus = beats[0].found, programs[0].surplus
    counted = beats[0].found = flag()

    @always_comb
    def doubt() -> None:
        unaided = source_a >= PPG1 and source_b >= PPG1
        doubted.next = poor or (vague and unaided)
        counted.next = found and not (surplus and unaided)

    # fmt: off
    return (
        [pulse_intake(clock, take, sample, own.wires, corrupt)
         for sample, own in zip(samples, programs, strict=True)],
        processor(clock, take, judged, corrupt, programs=steps, size=size, wide=wide),
        doubt,
        [enable(clock, judged, own.channel.done,
                rate_counter(clock, judged, tick, beats[n], own.wires.health,
                             own.channel.done, own.channel.reading, own.wires.counted,
                             own.channel.poor if n else doubted, words=words))
         for n, own in enumerate(programs)],
    )
    # fmt: on
