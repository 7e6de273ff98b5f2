"""One tick of diagnosis: the other vitals' votes, the signature, artefacts and fuzzy status."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec.alarm_codes import HIGH, MEDIUM, Alarm
from ...golden.spec.formats import WordLengths
from ...golden.spec.fuzzy import UNKNOWN_STATUS
from ...golden.spec.monitor import POINTS
from ...golden.spec.vitals import MEASURE
from ..alarms.ports import Confirmed
from ..beats.template_engine import Door
from ..ports import Reading
from ..signals import Clock, Instances, Wire, flag, flags, signed, unsigned
from ..tops.framer import join
from ..voting.vital_voter import vital_voter
from . import ports as p
from .artefact import artefact
from .fault_tree import fault_tree
from .features import LeadState, features
from .fuzzy import fuzzy
from .signature import signature


class Measured:
    """What the core's other blocks have found."""

    def __init__(self, words: WordLengths) -> None:
        self.lead1, self.lead2, self.abp = (Reading(words) for _ in range(3))
        self.level1, self.level2, self.beats = unsigned(3), unsigned(3), p.BeatSummary()
        self.breaths, self.systolic, self.diastolic = (p.Measure() for _ in range(3))
        self.own_spo2, self.host_spo2, self.beyond = p.Measure(), p.Measure(), flag()


@block
def vital_votes(
    clock: Clock,
    start: Wire,
    now: Measured,
    slow: p.Slow,
    bounds: p.AllBounds,
    done: Wire,
    vitals: p.Vitals,
) -> Instances:
    first, second, third, fourth = flags(4)
    return (
        vital_voter(
            clock,
            start,
            now.breaths,
            slow.respiration,
            bounds.respiration,
            first,
            vitals.respiration,
        ),
        vital_voter(
            clock, start, now.systolic, slow.nibp, bounds.pressure, second, vitals.pressure
        ),
        vital_voter(
            clock,
            start,
            slow.temperature1,
            slow.temperature2,
            bounds.temperature,
            third,
            vitals.temperature,
        ),
        vital_voter(clock, start, now.own_spo2, now.host_spo2, bounds.spo2, fourth, vitals.spo2),
        join(clock, [first, second, third, fourth], done),
    )


@block
def health_index(
    clock: Clock,
    take: Wire,
    start: Wire,
    tick: Wire,
    access: p.Access,
    now: Measured,
    hr: Confirmed,
    kept: Wire,
    plan: p.Plan,
    door: Door,
    done: Wire,
    verdict: p.Verdict,
    stored: p.Stored,
    *,
    words: WordLengths,
) -> Instances:
    """The signature, with its port. The template's words are behind the engine's `door`."""
    SERIOUS, POINT_BITS, VALUE_BITS = HIGH | MEDIUM, len(door.point), len(door.value)
    held, rate, quiet, word = p.Access(), p.Measure(), flag(), signed(len(stored.word))
    held.read = stored.found

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        if take:
            held.write.next = access.write
            held.read.next = access.read
            held.address.next = access.address
            held.word.next = access.word

    @always_comb
    def connect() -> None:
        quiet.next = (kept & SERIOUS) == 0
        door.point.next = held.address[POINT_BITS:]
        door.write.next = held.write and held.address < POINTS
        door.value.next = held.word[VALUE_BITS:].signed()
        stored.word.next = door.data if held.address < POINTS and verdict.ready else word

    return (
        hold,
        connect,
        _as_measure(hr.bpm, hr.valid, False, rate, words=words),
        signature(
            clock,
            start,
            tick,
            held,
            rate,
            now.systolic,
            now.beats,
            quiet,
            plan,
            done,
            verdict,
            word,
        ),
    )


@block
def statuses(
    clock: Clock,
    take: Wire,
    start: Wire,
    now: Measured,
    slow: p.Slow,
    vitals: p.Vitals,
    pr: Confirmed,
    kept: Wire,
    tables: p.Load,
    result: p.Result,
    done: Wire,
    status: p.Status,
    trouble: p.Trouble,
    *,
    words: WordLengths,
) -> Instances:
    """Publishes the last inference, walks the fault tree, and begins the next inference.

    That one goes on after `done`, in the cycles of the frames up to the next tick.
    """
    TRUE = MEASURE.code(1)
    ASYSTOLE, BRADY, TACHY = map(int, (Alarm.ASYSTOLE, Alarm.BRADYCARDIA, Alarm.TACHYCARDIA))
    inputs, derived, inference = p.Inputs(), p.Derived(), p.Inference()
    vars(inputs).update(vars(derived))
    lead1, lead2, pulse, faults1, faults2 = (
        LeadState(),
        LeadState(),
        p.Measure(),
        unsigned(6),
        unsigned(6),
    )
    lead1.faults, lead1.level = now.lead1.faults, now.level1
    lead2.faults, lead2.level = now.lead2.faults, now.level2
    waiting, busy, go, ready, inferred, poor, answered, passed = flags(8)

    @always_seq(clock.clk.posedge, clock.rst)
    def publish() -> None:
        waiting.next = (start or waiting) and busy
        go.next = (start or waiting) and not busy
        busy.next = ready or (busy and not inferred)
        if go:
            status.patient.next = inference.patient
            status.system.next = inference.system
            status.overall.next = inference.overall
            status.conditions.next = concat(
                inference.findings[3:], kept[TACHY], kept[BRADY], kept[ASYSTOLE]
            )
            inputs.alarm.reading.next = TRUE if (kept & HIGH) != 0 else 0
            inputs.alarm.valid.next = True
        if take and result.test == trouble.request and result.test != 0:
            answered.next = True
            passed.next = result.passed
        elif ready:
            answered.next = False

    @always_comb
    def connect() -> None:
        poor.next = status.system < UNKNOWN_STATUS
        faults1.next = lead1.faults if derived.noise1.valid else 0
        faults2.next = lead2.faults if derived.noise2.valid else 0

    return (
        publish,
        connect,
        _as_measure(now.lead1.bpm, now.lead1.valid, False, lead1.rate, words=words),
        _as_measure(now.lead2.bpm, now.lead2.valid, False, lead2.rate, words=words),
        _as_measure(pr.bpm, pr.valid, pr.replaced, pulse, words=words),
        _hold(clock, go, vitals.pressure, inputs.systolic),
        _hold(clock, go, now.diastolic, inputs.diastolic),
        _hold(clock, go, slow.sac, inputs.sac),
        _hold(clock, go, slow.motion, inputs.motion),
        features(
            clock, go, lead1, lead2, pulse, vitals.temperature, slow.impedance, ready, derived
        ),
        fault_tree(
            clock,
            ready,
            poor,
            inference.findings,
            faults1,
            faults2,
            answered,
            passed,
            done,
            trouble,
        ),
        fuzzy(clock, ready, inputs, take, tables, inferred, inference),
    )


@block
def diagnosis(
    clock: Clock,
    take: Wire,
    between: Wire,
    start: Wire,
    tick: Wire,
    now: Measured,
    given: tuple[p.Slow, p.Access, p.Load, p.Result],
    settings: tuple[p.AllBounds, p.Plan],
    last: tuple[Confirmed, Confirmed, Wire],
    glucose: p.Round,
    door: Door,
    done: Wire,
    vitals: p.Vitals,
    verdict: p.Verdict,
    stored: p.Stored,
    classes: p.Artefacts,
    status: p.Status,
    trouble: p.Trouble,
    conditions: Wire,
    *,
    words: WordLengths,
) -> Instances:
    """`start` begins a tick's work, and `between` pulses once in each other frame.

    `last` is the last tick's confirmed rates and kept alarms. `conditions` is a mask of alarms.
    """
    (slow, access, tables, result), (bounds, plan), (hr, pr, kept) = given, settings, last
    VITAL_LOST, GLUCOSE_LOST, RESPIRATION, PRESSURE, TEMPERATURE, SPO2, SIGNATURE = range(
        Alarm.VITAL_LOST, len(Alarm)
    )
    breaths, pressure, warmth, oxygen = vars(vitals).values()
    frame, voted, signed_off, indexed, inferred, found, no_glucose = flags(7)

    @always_comb
    def connect() -> None:
        frame.next = start or between
        indexed.next = signed_off and tick

    @always_seq(clock.clk.posedge, clock.rst)
    def report() -> None:
        mask = intbv(0)[len(conditions) :]
        done.next = found
        lost = (glucose.found and not glucose.valid) or (no_glucose and not glucose.found)
        if take:
            no_glucose.next = lost
        if found:
            mask[RESPIRATION] = breaths.alarm and breaths.valid
            mask[PRESSURE] = pressure.alarm and pressure.valid
            mask[TEMPERATURE] = warmth.alarm and warmth.valid
            mask[SPO2] = oxygen.alarm and oxygen.valid
            mask[VITAL_LOST] = (
                (breaths.alarm and not breaths.valid)
                or (pressure.alarm and not pressure.valid)
                or (warmth.alarm and not warmth.valid)
                or (oxygen.alarm and not oxygen.valid)
            )
            mask[SIGNATURE] = verdict.majority
            mask[GLUCOSE_LOST] = lost
            conditions.next = mask

    return (
        connect,
        report,
        vital_votes(clock, start, now, slow, bounds, voted, vitals),
        health_index(
            clock,
            take,
            frame,
            tick,
            access,
            now,
            hr,
            kept,
            plan,
            door,
            signed_off,
            verdict,
            stored,
            words=words,
        ),
        artefact(
            clock, start, now.beyond, now.lead1, now.abp, now.systolic, flag(), classes, words=words
        ),
        statuses(
            clock,
            take,
            voted,
            now,
            slow,
            vitals,
            pr,
            kept,
            tables,
            result,
            inferred,
            status,
            trouble,
            words=words,
        ),
        join(clock, [indexed, inferred], found),
    )


@block
def _as_measure(
    bpm: Wire, valid: Wire, borrowed: Wire, measure: p.Measure, *, words: WordLengths
) -> Instances:
    UP, DOWN = (
        max(bits, 0) for bits in (MEASURE.frac - words.rate_frac, words.rate_frac - MEASURE.frac)
    )

    @always_comb
    def rescale() -> None:
        measure.reading.next = (bpm >> DOWN) << UP
        measure.valid.next = valid and not borrowed

    return (rescale,)


@block
def _hold(clock: Clock, step: Wire, measure: p.Measure, held: p.Measure) -> Instances:
    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        if step:
            held.reading.next = measure.reading
            held.valid.next = measure.valid

    return (hold,)
