"""Five sources, each with its detector, quality and rate, and the voter on two of them."""

from myhdl import always_seq, block

from ...golden.spec import monitor as spec
from ...golden.spec.codes import Source
from ...golden.spec.formats import WordLengths
from ..beats.apex_detector import apex_detector
from ..beats.lead_matcher import lead_matcher
from ..beats.pressure_meter import pressure_meter
from ..beats.pulse_detector import pulse_detector
from ..beats.qrs_detector import qrs_detector
from ..beats.swing_detector import swing_detector
from ..ports import Complex, Pressure, Pulse, Quality, Reading, Sample, Settings, Vote
from ..signals import Clock, Instances, Wire, flags
from ..voting.voter import voter
from .channels import Outcome, ecg_channel, pulse_channel, source_switch
from .framer import framer, join


@block
def monitor(
    clock: Clock,
    frame_valid: Wire,
    frame_ready: Wire,
    ecg1: Sample,
    ecg2: Sample,
    ppg1: Sample,
    ppg2: Sample,
    abp: Sample,
    source_a: Wire,
    source_b: Wire,
    settings: Settings,
    done: Wire,
    tick: Wire,
    beat_ecg1: Complex,
    beat_ecg2: Complex,
    beat_ppg1: Pulse,
    beat_ppg2: Pulse,
    beat_abp: Pulse,
    pair: Complex,
    pressure: Pressure,
    quality: Quality,
    a: Reading,
    b: Reading,
    vote: Vote,
    *,
    words: WordLengths,
) -> Instances:
    """The handshake and the timing of the outputs are those of `core`.

    `ecg2` and `ppg2` have the second algorithms: to vote one sensor through two, feed it to both.
    """
    LAST_ECG = int(Source.ECG2)
    outcomes = lead1, lead2, finger1, finger2, artery = [Outcome(words) for _ in Source]
    finger1.poor, finger2.poor, artery.poor = quality.ppg1_poor, quality.ppg2_poor, quality.abp_poor
    held_abp = Sample()
    take, measured, load, ask, voted, a_leads, b_leads = flags(7)
    classed1, classed2, classed, matched, metered = flags(5)

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        ask.next = load
        if take:
            held_abp.value.next = abp.value
            held_abp.valid.next = abp.valid
        if load:
            a_leads.next = source_a <= LAST_ECG and source_b > LAST_ECG
            b_leads.next = source_b <= LAST_ECG and source_a > LAST_ECG

    # fmt: off
    return (
        framer(clock, frame_valid, frame_ready, take, tick, measured, load, voted, done),
        hold,
        ecg_channel(clock, take, tick, ecg1, beat_ecg1, quality.ecg1, classed1, lead1,
                    detector=qrs_detector, window=spec.QRS_WINDOW, words=words),
        ecg_channel(clock, take, tick, ecg2, beat_ecg2, quality.ecg2, classed2, lead2,
                    detector=apex_detector, window=spec.APEX_WINDOW, words=words),
        pulse_channel(clock, take, tick, ppg1, beat_ppg1, quality.ppg1_regular, finger1,
                      detector=pulse_detector, words=words),
        pulse_channel(clock, take, tick, ppg2, beat_ppg2, quality.ppg2_regular, finger2,
                      detector=swing_detector, words=words),
        pulse_channel(clock, take, tick, abp, beat_abp, quality.abp_regular, artery,
                      detector=pulse_detector, words=words),
        join(clock, [classed1, classed2], classed),
        lead_matcher(clock, classed, beat_ecg1, beat_ecg2, matched, pair),
        pressure_meter(clock, artery.done, held_abp, beat_abp.found, metered, pressure),
        join(clock, [lead1.done, lead2.done, matched, finger1.done, finger2.done, metered],
             measured),
        source_switch(clock, load, source_a, outcomes, a),
        source_switch(clock, load, source_b, outcomes, b),
        voter(clock, ask, a, b, settings, voted, vote, a_leads, b_leads, words=words),
    )
    # fmt: on
