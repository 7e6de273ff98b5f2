"""An ECG channel, a pulse channel, the voter and the arrest alarms."""

from myhdl import always_comb, always_seq, block

from ...golden.spec.alarms import LIKELY_LOGIT
from ...golden.spec.codes import Evidence
from ...golden.spec.formats import WordLengths
from ...golden.spec.network import ACTIVATION
from ..alarms.core_patient import core_patient
from ..alarms.ports import Arrest, Glimpse, PatientState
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
from ..signals import Bit, Clock, Instances, Wire, flag, flags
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
    patient: PatientState,
    arrest: Arrest,
    *,
    words: WordLengths,
    engine: Engine,
    mistimed: Wire | bool = False,
) -> Instances:
    """A frame is taken when `frame_valid` and `frame_ready` are both high.

    `done` pulses when it has been worked through. The outputs then hold until the next frame is
    taken; `a`, `b`, `vote`, `patient` and `arrest` change only on a frame with `tick` high.
    """
    health_a, health_b, fitness_b = Health(), Health(), Health()
    checks, unchecked = Checks(), ahead_of(vote, "bpm", "valid", "mode", "alarm", "fault")
    checks.annunciator = checks.memory = False
    now, judged = Glimpse(), ahead_of(unchecked, "alarm")
    checks.frame_rate = mistimed
    take, found_a, found_b, counted_a, counted_b, measured, ask, voted = flags(8)
    lead, (miscalculated, uncountable, unproven, rated) = Findings(), flags(4)
    lead.found = beat_a.found
    # fmt: off
    return (
        framer(clock, frame_valid, frame_ready, take, tick, measured, ask, voted, done),
        network(clock, take, [ecg], pacer, found_a, [lead], miscalculated, engine=engine,
                words=words),
        [tie(wire, 0) for wire in (beat_a.late, beat_a.faint)],
        trusted_health(lead.health, miscalculated, health_a),
        pulse_detector(clock, take, ppg, found_b, beat_b, health_b, fitness_b, words=words,
                       wide=engine.wide),
        _doubts(clock, take, lead.logit, health_a, a, uncountable, unproven),
        rate_counter(clock, found_a, tick, beat_a, health_a, counted_a, a, None, uncountable,
                     words=words),
        rate_counter(clock, found_b, tick, beat_b, health_b, counted_b, b, fitness_b, unproven,
                     words=words),
        join(clock, [counted_a, counted_b], measured),
        voter(clock, ask, a, b, settings, voted, unchecked, checks.voter, withheld=arrest.withheld,
              words=words),
        _glimpse(clock, ask, measured, beat_a.found, beat_b.found, lead.logit, unchecked, now),
        core_patient(clock, ask, a.faults, b.faults, b.steady, now, settings.published, flag(),
                     patient, arrest, checks.judge),
        # A network that has miscalculated can rule no arrest out, so that is an alarm too.
        any_of([unchecked.alarm, arrest.alarm, miscalculated], judged.alarm),
        any_of([a.valid, b.valid, unchecked.valid], rated),
        beat_watch(clock, done, tick, beat_a.found, beat_b.found, rated, checks.stale),
        any_of([counted_a, counted_b], checks.stuck),
        guard(clock, frame_ready, take, done, tick, checks, safety, heartbeat),
        safe_vote(safety.failed, judged, vote),
    )
    # fmt: on


@block
def _doubts(
    clock: Clock,
    take: Wire,
    logit: Logits,
    health: Health,
    ecg: Reading,
    uncountable: Wire,
    unproven: Wire,
) -> Instances:
    """Until a readable lead has once given a rate, a pulse may be noise or compressions."""
    NOISY, seen = int(Evidence.NOISY), flag()

    @always_comb
    def doubt_lead() -> None:
        uncountable.next = logit.unreadable >= 0 or logit.vf >= 0

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        if take:
            proven = seen or (ecg.valid and (ecg.faults & NOISY) == 0)
            out = health.missing or health.railed or health.flat or logit.unreadable >= 0
            seen.next = proven
            unproven.next = not (proven or out)

    return doubt_lead, remember


@block
def _glimpse(
    clock: Clock,
    ask: Wire,
    measured: Wire,
    qrs: Wire,
    pulse: Wire,
    logit: Logits,
    vote: Vote,
    now: Glimpse,
) -> Instances:
    """`qrs` and `pulse` are read once each frame is `measured`. `ask` ends a tick."""
    LIKELY, (had_qrs, had_pulse) = ACTIVATION.code(LIKELY_LOGIT), flags(2)

    @always_comb
    def look() -> None:
        now.qrs.next = had_qrs or qrs
        now.pulse.next = had_pulse or pulse
        now.tachycardia.next = logit.vt >= LIKELY
        now.fibrillation.next = logit.vf >= 0
        now.unreadable.next = logit.unreadable >= 0
        now.vouched.next = vote.evidence_b == 0

    @always_seq(clock.clk.posedge, clock.rst)
    def gather() -> None:
        if measured:
            had_qrs.next = now.qrs and not ask
            had_pulse.next = now.pulse and not ask

    return look, gather
