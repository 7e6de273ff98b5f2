"""An ECG channel, a pulse channel and the voter."""

from myhdl import always_comb, always_seq, block

from ...golden.spec.codes import NO_PULSE_MASK, Evidence
from ...golden.spec.formats import WordLengths
from ..beats.network import Engine, Findings, Logits, network, trusted_health
from ..beats.pulse_detector import pulse_detector
from ..beats.rate_counter import rate_counter
from ..io.wiring import any_of, tie
from ..join import join
from ..part import part
from ..ports import Beat, Health, PacerMarker, Reading, Safety, Sample, Vote, VoterSettings
from ..safety.beat_watch import beat_watch
from ..safety.fail_safe import ahead_of, safe_vote
from ..safety.guard import Checks, guard
from ..signals import Bit, Clock, Instances, Wire, flags
from ..voting.voter import voter
from .framer import framer


@part(engine=Engine(multipliers=1))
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
    engine: Engine,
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
    lead, (miscalculated, uncountable, unproven) = Findings(), flags(3)
    lead.found = beat_a.found
    # fmt: off
    return (
        framer(clock, frame_valid, frame_ready, take, tick, measured, ask, voted, done),
        network(clock, take, [ecg], pacer, found_a, [lead], miscalculated, engine=engine),
        [tie(wire, 0) for wire in (beat_a.late, beat_a.faint)],
        trusted_health(lead.health, miscalculated, health_a),
        pulse_detector(clock, take, ppg, found_b, beat_b, health_b, fitness_b, words=words,
                       wide=engine.wide),
        _doubts(clock, take, lead.logit, health_a, a, b, uncountable, unproven),
        rate_counter(clock, found_a, tick, beat_a, health_a, counted_a, a, None, uncountable,
                     words=words),
        rate_counter(clock, found_b, tick, beat_b, health_b, counted_b, b, fitness_b, unproven,
                     words=words),
        join(clock, [counted_a, counted_b], measured),
        voter(clock, ask, a, b, settings, voted, unchecked, checks.voter, holds_erratic=True,
              words=words),
        beat_watch(clock, done, tick, beat_a.found, beat_b.found, unchecked.valid, checks.stale),
        any_of([counted_a, counted_b], checks.stuck),
        guard(clock, frame_ready, take, done, tick, checks, safety, heartbeat),
        safe_vote(safety.failed, unchecked, vote),
    )
    # fmt: on


@block
def _doubts(
    clock: Clock,
    take: Wire,
    logit: Logits,
    health: Health,
    ecg: Reading,
    pulse: Reading,
    uncountable: Wire,
    unproven: Wire,
) -> Instances:
    """Until a readable lead has once given a rate, a pulse may be noise or compressions.

    After fibrillation the lead is not believed while the pulse's sensor is on and finds none.
    """
    NOISY, NO_RATE, MASK = int(Evidence.NOISY), int(Evidence.NO_RATE), int(NO_PULSE_MASK)
    seen, fibrillated = flags(2)

    @always_comb
    def doubt_lead() -> None:
        uncountable.next = logit.unreadable >= 0 or logit.vf >= 0 or fibrillated

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        if take:
            proven = seen or (ecg.valid and (ecg.faults & NOISY) == 0)
            out = health.missing or health.railed or health.flat or logit.unreadable >= 0
            seen.next = proven
            fibrillated.next = logit.vf >= 0 or (fibrillated and (pulse.faults & MASK) == NO_RATE)
            unproven.next = not (proven or out)

    return doubt_lead, remember
