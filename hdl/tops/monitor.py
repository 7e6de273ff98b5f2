"""Five sources, the voter on two of them, the alarms and the diagnosis."""

from collections.abc import Collection

from myhdl import always_comb, always_seq, block

from ...golden.spec import monitor as spec
from ...golden.spec.codes import Source
from ...golden.spec.formats import WordLengths
from ...golden.spec.fuzzy import DEFAULT_TABLES, FuzzyTables
from ..alarms import ports as p
from ..alarms.afib_watch import afib_watch
from ..alarms.annunciator import checked_annunciator
from ..alarms.judge import judge
from ..alarms.limit_intervals import limit_intervals
from ..alarms.line_watch import line_watch
from ..alarms.oximeter import oximeter
from ..alarms.reporter import reporter
from ..alarms.triage import checked_triage
from ..alarms.withhold import withhold
from ..beats.apex_detector import apex_detector
from ..beats.beat_sorter import beat_sorter
from ..beats.lead_matcher import lead_matcher
from ..beats.pressure_meter import pressure_meter
from ..beats.pulse_detector import pulse_detector
from ..beats.qrs_detector import qrs_detector
from ..beats.shared_engine import Errand, Guest, no_engine
from ..beats.swing_detector import swing_detector
from ..diagnosis import ports as d
from ..diagnosis.ageing import ageing, standing_of
from ..diagnosis.artefact import ecg_out_of_range
from ..diagnosis.diagnosis import diagnosis
from ..diagnosis.glucose_watch import glucose_watch
from ..diagnosis.measured import Measured
from ..diagnosis.pressure_trend import pressure_trend
from ..diagnosis.readout import readout
from ..diagnosis.respiration import respiration
from ..diagnosis.signature_beats import signature_beats
from ..io.wiring import any_of, link, tie
from ..ports import (
    Complex,
    Pressure,
    Pulse,
    QrsTraits,
    Quality,
    Reading,
    Safety,
    Sample,
    Settings,
    Traits,
    Vote,
)
from ..safety.fail_safe import ahead_of, safe_panel, safe_rate, safe_vote
from ..safety.guard import Checks, guard
from ..signals import Clock, Instances, Wire, flag, flags
from ..voting.ports import Marks
from .absent import OPTIONAL, absent
from .channels import ecg_channel, pulse_channel
from .dozing import dozing
from .extension import extended_parameter, given_or_default, mask_ports
from .framer import framer, join
from .heart_vote import heart_vote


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
    red: Sample,
    infrared: Sample,
    resp: Sample,
    slow: d.Slow,
    offer: d.Offer,
    access: d.Access,
    tables: d.Load,
    result: d.Result,
    host: p.Oximetry,
    calibration: p.Calibration,
    query: p.Query,
    acknowledge: Wire,
    pause: Wire,
    source_a: Wire,
    source_b: Wire,
    settings: Settings,
    policy: p.Policy,
    bounds: d.AllBounds,
    plan: d.Plan,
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
    oximetry: p.Oximetry,
    a: Reading,
    b: Reading,
    vote: Vote,
    fusion: p.Fusing,
    hr: p.Confirmed,
    pr: p.Confirmed,
    alarms: p.Standing,
    log: p.Logged,
    answer: p.Entry,
    panel: p.Panel,
    vitals: d.Vitals,
    signature: d.Verdict,
    stored: d.Stored,
    artefact: d.Artefacts,
    status: d.Status,
    trouble: d.Trouble,
    glucose: d.Round,
    safety: Safety,
    heartbeat: Wire,
    limit: d.Limits,
    renewed: Wire,
    more: p.More,
    paced: Wire,
    pulse_deficit: Wire,
    rank: p.Ranks,
    *,
    words: WordLengths,
    without: Collection[str] = (),
    embedded: bool = False,
    fuzzy: FuzzyTables = DEFAULT_TABLES,
) -> Instances:
    """The handshake and the timing of the outputs are those of `core`.

    `ecg2` and `ppg2` have the second algorithms: to vote one sensor through two, feed it to both.
    A design with no sensor for some of OPTIONAL may be built `without` them.
    `limit`, `rank` and `renewed` count under the parameter EXTENDED, or if it is `embedded`.
    `fuzzy` is in use until other tables are loaded.
    """
    if not set(without) <= set(OPTIONAL):
        raise ValueError(f"A monitor can be built only without {', '.join(OPTIONAL)}.")
    rate1, rate2, rate3, rate4, rate5 = (Reading(words) for _ in Source)
    lead1, lead2, finger1, finger2, artery = p.Lead(), p.Lead(), *(p.Testimony() for _ in range(3))
    lead1.level, lead2.level = quality.ecg1, quality.ecg2
    limits, rulings, held_abp, held_query = p.Intervals(), p.Rulings(), Sample(), p.Query()
    take, taken, measured, load, traced, voted, judged, report, announced, concluded = flags(10)
    done1, done2, done3, done4, done5, classed1, classed2, classed = flags(8)
    matched, metered, saturated, acknowledging, pausing = flags(5)
    served, trended, breathed, sampled, compared, diagnosed, settled, limited = flags(8)
    now, marks1, conditions = Measured(words), Marks(), p.alarm_mask()
    errand, first_beat_ecg1, (named, bad_families) = Errand(), Complex(), flags(2)
    guest, guest2 = Guest(errand, signature=True), Guest(errand)
    now.lead1, now.lead2, now.abp = rate1, rate2, rate5
    now.level1, now.level2 = quality.ecg1, quality.ecg2
    checks, raw_vote = Checks(), ahead_of(vote, "bpm", "valid", "mode", "alarm", "fault")
    checks.stale = False  # the asystole alarm has timers of its own
    raw_hr, heart_rate, raw_pr = p.Confirmed(words), ahead_of(hr, "valid"), ahead_of(pr, "valid")
    marks2, line, arrest_vote = Marks(), p.Line(), ahead_of(raw_vote, "bpm", "valid", "alarm")
    qrs1, qrs2, *pulse_traits = traits = QrsTraits(), QrsTraits(), Traits(), Traits(), Traits()
    raw_panel = ahead_of(panel, "technical", "yellow", "sound")
    raw_panel.shown, standing = p.alarm_mask(), p.Standing()
    in_force, (live, live_host) = d.Limits(), standing_of(slow, host)
    extended, weighed, pacing, paced1, paced2, arrested, rateless = flags(7)
    bad_breaths, bad_diagnosis, bad_gains, bad_knots = flags(4)
    votes_differ, verdicts_differ, panels_differ, calls_differ = flags(4)
    ranks, calls, (timed, afib, answered, triaged) = p.Ranks(), p.Calls(), flags(4)

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        taken.next = take
        if take:
            held_abp.value.next = abp.value
            held_abp.valid.next = abp.valid
            held_query.valid.next = query.valid
            held_query.alarm.next = query.alarm
            acknowledging.next = acknowledge
            pausing.next = pause
            answered.next = acknowledge or (answered and not tick)  # `tick` is the last frame's

    # Between ticks there is no new verdict to wait for. The panel, the reports and the limits are
    # then done while the detectors are still at work.
    @always_comb
    def order() -> None:
        report.next = triaged or (taken and not tick)
        concluded.next = announced and tick

    # A `done` that is stuck high would send both copies of a block to sleep, still alike.
    @always_comb
    def check() -> None:
        checks.voter.next = votes_differ or voted
        checks.judge.next = verdicts_differ or judged
        checks.annunciator.next = panels_differ or calls_differ or triaged or announced
        bad = bad_breaths or bad_diagnosis or bad_gains or bad_knots or bad_families
        checks.memory.next = bad or guest.door.corrupt

    # fmt: off
    return (
        framer(clock, frame_valid, frame_ready, take, tick, measured, load, concluded, done),
        hold,
        order,
        check,
        tie(extended, 1) if embedded else extended_parameter(extended),
        given_or_default(extended, limit, in_force, "limit"),
        given_or_default(extended, rank, ranks, "rank"),
        ageing(clock, take, taken, tick, extended, renewed, (slow, host), (live, live_host)),
        any_of([paced1, paced2], pacing),
        link(pacing, paced),
        dozing(clock, take, limited, limit_intervals(clock, take, policy, limited, limits)),
        ecg_channel(clock, take, tick, ecg1, limits, classed1, first_beat_ecg1, beat_ecg1, done1,
                    rate1, lead1, marks1, qrs1, paced1, guest, detector=qrs_detector,
                    window=spec.QRS_WINDOW, words=words),
        (absent(take, [classed2, done2], beat_ecg2, rate2, lead2, marks2, qrs2, paced2),
         no_engine(guest2))
        if "ecg2" in without else
        ecg_channel(clock, take, tick, ecg2, limits, classed2, beat_ecg2, beat_ecg2, done2, rate2,
                    lead2, marks2, qrs2, paced2, guest2, detector=apex_detector,
                    window=spec.APEX_WINDOW, words=words),
        pulse_channel(clock, take, tick, ppg1, limits, beat_ppg1, quality.ppg1_poor,
                      quality.ppg1_regular, done3, rate3, finger1, pulse_traits[0],
                      (source_a, source_b), detector=pulse_detector, words=words),
        absent(take, [done4], beat_ppg2, quality.ppg2_poor, quality.ppg2_regular, rate4, finger2,
               pulse_traits[1])
        if "ppg2" in without else
        pulse_channel(clock, take, tick, ppg2, limits, beat_ppg2, quality.ppg2_poor,
                      quality.ppg2_regular, done4, rate4, finger2, pulse_traits[1],
                      (source_a, source_b), detector=swing_detector, words=words),
        absent(take, [done5], beat_abp, quality.abp_poor, quality.abp_regular, rate5, artery,
               pulse_traits[2])
        if "abp" in without else
        pulse_channel(clock, take, tick, abp, limits, beat_abp, quality.abp_poor,
                      quality.abp_regular, done5, rate5, artery, pulse_traits[2],
                      detector=pulse_detector, words=words),
        join(clock, [classed1, classed2], classed),
        dozing(clock, classed, named,
               beat_sorter(clock, take, classed, first_beat_ecg1, beat_ecg2.found, pacing, guest,
                           guest2, named, beat_ecg1, bad_families), take),
        dozing(clock, classed, matched,
               lead_matcher(clock, classed, beat_ecg1, beat_ecg2, matched, pair)),
        dozing(clock, classed, timed,
               afib_watch(clock, classed, fusion.lead, first_beat_ecg1, beat_ecg2, timed, afib)),
        absent(done5, [trended], pressure, now.systolic, now.diastolic, line)
        if "abp" in without else
        dozing(clock, done5, trended, (
            line_watch(clock, done5, tick, held_abp, bounds.pressure.low, flag(), line),
            pressure_meter(clock, done5, held_abp, beat_abp.found, metered, pressure),
            pressure_trend(clock, metered, pressure, trended, now.systolic, now.diastolic))),
        # At `take`, the pulse's ports still hold the last frame's result.
        dozing(clock, take, saturated,
               oximeter(clock, take, red, infrared, beat_ppg1.found, beat_ppg1.good, live_host,
                        calibration, saturated, oximetry, now.own_spo2, now.host_spo2, bad_knots)),
        dozing(clock, take, breathed, (
            respiration(clock, take, resp, first_beat_ecg1.found, in_force.apnoea_s, breathed,
                        now.breaths, bad_breaths),
            ecg_out_of_range(clock, take, ecg1, now.beyond))),
        absent(take, [weighed], glucose, bad_gains, now.glucose) if "glucose" in without else
        dozing(clock, take, weighed, (
            readout(clock, take, offer, plan.glucose_faults, settings.published, True, sampled,
                    glucose, bad_gains),
            glucose_watch(clock, sampled, tick, glucose, in_force.glucose_low,
                          in_force.glucose_high, weighed, now.glucose))),
        dozing(clock, classed1, compared,
               signature_beats(clock, classed1, tick, first_beat_ecg1, marks1.shape, signature,
                               guest, compared, now.beats)),
        join(clock, [done1, done2, done3, done4, matched, trended, saturated, breathed, weighed,
                     compared, named, served, traced, timed], measured),
        heart_vote(clock, take, load, (source_a, source_b),
                   [marks1, marks2], [beat_ppg1, beat_ppg2, beat_abp],
                   [rate1, rate2, rate3, rate4, rate5], settings, raw_hr, traced, voted, a, b,
                   raw_vote, pulse_deficit, heart_rate, votes_differ, words=words),
        diagnosis(clock, take, taken, load, tick, now, (live, access, tables, result),
                  (bounds, plan, in_force), (raw_hr, raw_pr, standing.kept), guest.door, diagnosed,
                  served, vitals, signature, stored, artefact, status, trouble, conditions,
                  bad_diagnosis, words=words, fuzzy=fuzzy),
        join(clock, [voted, diagnosed], settled),
        dozing(clock, settled, judged,
               judge(clock, settled, [lead1, lead2], [finger1, finger2, artery], list(traits), line,
                     [rate1, rate2, rate3, rate4, rate5], oximetry, (a, b, raw_vote), conditions,
                     afib, settings, policy, judged, fusion, raw_hr, raw_pr, standing, rulings,
                     arrested, verdicts_differ, words=words)),
        dozing(clock, judged, triaged,
               checked_triage(clock, judged, standing.kept, answered, ranks, triaged, calls,
                              calls_differ)),
        dozing(clock, report, announced, (
            reporter(clock, report, tick, standing, rulings, calls, ranks, held_query, flag(), log,
                     answer),
            checked_annunciator(clock, report, tick, calls.raised, calls.audible, acknowledging,
                                pausing, policy.latching, policy.audio_pause_s, ranks, announced,
                                raw_panel, panels_differ))),
        guard(clock, frame_ready, take, done, tick, checks, safety, heartbeat),
        withhold(arrested, raw_vote, arrest_vote),
        safe_vote(safety.failed, arrest_vote, vote),
        any_of([safety.failed, arrested], rateless),
        safe_rate(rateless, heart_rate, hr),
        safe_rate(rateless, raw_pr, pr),
        safe_panel(safety.failed, raw_panel, panel),
        mask_ports(standing, raw_panel.shown, alarms, panel.shown, more),
    )
    # fmt: on
