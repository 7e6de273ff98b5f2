"""An ECG channel, a pulse channel and the voter."""

from myhdl import block

from ...golden.spec.formats import WAVE, WordLengths
from ..beats.pulse_detector import pulse_detector
from ..beats.qrs_detector import qrs_detector
from ..beats.rate_counter import rate_counter
from ..io.wiring import any_of
from ..join import join
from ..part import part
from ..ports import Beat, Health, PacerMarker, Reading, Safety, Sample, Vote, VoterSettings
from ..safety.beat_watch import beat_watch
from ..safety.fail_safe import ahead_of, safe_vote
from ..safety.guard import Checks, guard
from ..signals import Bit, Clock, Instances, Wire, fixed, flags
from ..voting.voter import voter
from .framer import framer


@part()
@block
def core(
    clock: Clock,
    frame_valid: Bit,
    frame_ready: Bit,
    ecg: Sample,
    ppg: Sample,
    pacer: PacerMarker,
    settings: VoterSettings,
    done: Bit,
    tick: Bit,
    beat_a: Beat,
    beat_b: Beat,
    a: Reading,
    b: Reading,
    vote: Vote,
    safety: Safety,
    heartbeat: Bit,
    *,
    words: WordLengths,
    mistimed: Wire | bool = False,
) -> Instances:
    """A frame is taken when `frame_valid` and `frame_ready` are both high.

    `done` pulses when it has been worked through. The outputs then hold until the next frame is
    taken; `a`, `b` and `vote` change only on a frame with `tick` high.
    """
    health_a, health_b, fitness_b = Health(), Health(), Health()
    checks, unchecked = Checks(), ahead_of(vote, "bpm", "valid", "mode", "alarm", "fault")
    checks.annunciator = checks.judge = checks.memory = False
    checks.frame_rate = mistimed
    take, found_a, found_b, counted_a, counted_b, measured, ask, voted = flags(8)
    marked = pacer.pulse
    return (
        framer(clock, frame_valid, frame_ready, take, tick, measured, ask, voted, done),
        qrs_detector(clock, take, ecg, found_a, beat_a, health_a, fixed(WAVE), marked, words=words),
        pulse_detector(clock, take, ppg, found_b, beat_b, health_b, None, fitness_b, words=words),
        rate_counter(clock, found_a, tick, beat_a, health_a, counted_a, a, words=words),
        rate_counter(clock, found_b, tick, beat_b, health_b, counted_b, b, fitness_b, words=words),
        join(clock, [counted_a, counted_b], measured),
        voter(
            clock,
            ask,
            a,
            b,
            settings,
            voted,
            unchecked,
            checks.voter,
            True,
            holds_erratic=True,
            words=words,
        ),
        beat_watch(clock, done, tick, beat_a.found, beat_b.found, unchecked.valid, checks.stale),
        any_of([counted_a, counted_b], checks.stuck),
        guard(clock, frame_ready, take, done, tick, checks, safety, heartbeat),
        safe_vote(safety.failed, unchecked, vote),
    )
