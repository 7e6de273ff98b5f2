"""Every block that converts alone, with its ports."""

from collections.abc import Callable
from typing import Any

from ..golden.spec import beats as spec
from ..golden.spec.alarm_codes import FIRST_ALARMS
from ..golden.spec.codes import EVIDENCE_BITS, OWN_EVIDENCE_BITS, SOURCE_NAMES
from ..golden.spec.errors import VitalvoteError
from ..golden.spec.formats import LIMIT, WAVE, Q, WordLengths
from ..golden.spec.inputs import LIFE_TICKS
from ..golden.spec.monitor import QRS_WINDOW, UNLIKENESS
from ..golden.spec.pacing import RISE_BITS
from . import ports as p
from .alarms import ports as q
from .alarms.parts import ALARM_PARTS
from .arith.comb import comb
from .arith.divider import divider
from .arith.logarithm import logarithm
from .arith.moving_sum import moving_sum
from .beats.apex_detector import apex_detector
from .beats.beat_classifier import beat_classifier
from .beats.beat_picker import beat_picker
from .beats.intake import intake
from .beats.lead_grade import lead_grade
from .beats.lead_matcher import lead_matcher
from .beats.pacer_filter import pacer_filter
from .beats.pacer_watch import pacer_watch
from .beats.peak_picker import peak_picker
from .beats.pressure_meter import pressure_meter
from .beats.pulse_clarity import pulse_clarity
from .beats.pulse_detector import pulse_detector
from .beats.pulse_filter import pulse_filter
from .beats.pulse_quality import pulse_quality
from .beats.qrs_detector import qrs_detector
from .beats.qrs_filter import qrs_filter
from .beats.rate_counter import rate_counter
from .beats.rhythm import rhythm
from .beats.spike_filter import spike_filter
from .beats.swing_detector import swing_detector
from .beats.template_engine import template_engine
from .beats.two_lead_classifier import two_lead_classifier
from .diagnosis import ports as d
from .diagnosis.parts import DIAGNOSIS_PARTS
from .part import Part, stepped
from .signals import Clock, fixed, flag, signed, unsigned
from .tops.core import core
from .tops.monitor import monitor
from .tops.single import single
from .voting import ports as v
from .voting.agreement import agreement
from .voting.alarm_logic import alarm_logic
from .voting.correlator import correlator
from .voting.degradation import degradation
from .voting.lead_stand_in import lead_stand_in
from .voting.lead_tracer import lead_tracer
from .voting.limits import limits
from .voting.pulse_deficit import pulse_deficit
from .voting.pulse_matcher import pulse_matcher
from .voting.selector import selector
from .voting.self_test import self_test
from .voting.stand_in import stand_in
from .voting.truth_table import truth_table
from .voting.voter import voter


def _filter(block: Callable[..., Any], bits: int, formats: tuple[Q, Q], w: WordLengths) -> Part:
    band, envelope = map(fixed, formats)
    return stepped(
        block, "rising", slope=signed(bits), band=band, envelope=envelope, wave=fixed(WAVE), words=w
    )


def _detector(block: Callable[..., Any], w: WordLengths, **more: Any) -> Part:
    ports = {"sample": p.Sample(), "beat": p.Beat(), "health": p.Health(), "wave": fixed(WAVE)}
    return stepped(block, "", **ports, **more, words=w)


def _core(w: WordLengths) -> Part:
    bits = {name: flag() for name in ("frame_valid", "frame_ready", "done", "tick", "heartbeat")}
    inputs = {"ecg": p.Sample(), "ppg": p.Sample(), "settings": p.Settings(w)}
    outputs = {"beat_a": p.Beat(), "beat_b": p.Beat(), **_pair(w), "vote": p.Vote(w)}
    outputs["safety"] = p.Safety()
    return Part(core, {"clock": Clock(), **bits, **inputs, **outputs}, {"words": w})


def _monitor(w: WordLengths) -> Part:
    ports: dict[str, Any] = {"clock": Clock(), "settings": p.Settings(w), **_pair(w)}
    ports |= {name: flag() for name in ("frame_valid", "frame_ready", "done", "tick")}
    ports |= {name: unsigned(3) for name in ("source_a", "source_b")}
    for name in SOURCE_NAMES:
        ports |= {name: p.Sample(), f"beat_{name}": p.Complex() if "ecg" in name else p.Pulse()}
    ports |= {"pair": p.Complex(), "pressure": p.Pressure(), "quality": p.Quality()}
    ports |= {"red": p.Sample(), "infrared": p.Sample(), "calibration": q.Calibration()}
    ports |= {"host": q.Oximetry(), "oximetry": q.Oximetry(), "policy": q.Policy()}
    ports |= {"query": q.Query(), "answer": q.Entry(), "log": q.Logged(), "more": q.More()}
    ports |= {"alarms": q.Standing(FIRST_ALARMS), "paced": flag(), "pulse_deficit": flag()}
    ports |= {"limit": d.Limits(), "rank": q.Ranks(), "renewed": unsigned(len(LIFE_TICKS))}
    ports |= {"acknowledge": flag(), "pause": flag(), "panel": q.Panel(FIRST_ALARMS)}
    ports |= {"fusion": q.Fusing(), "hr": q.Confirmed(w), "pr": q.Confirmed(w)}
    ports |= {"resp": p.Sample(), "slow": d.Slow(), "bounds": d.AllBounds(), "vitals": d.Vitals()}
    ports |= {
        "plan": d.Plan(),
        "access": d.Access(),
        "stored": d.Stored(),
        "signature": d.Verdict(),
    }
    ports |= {
        "tables": d.Load(),
        "status": d.Status(),
        "result": d.Result(),
        "trouble": d.Trouble(),
    }
    ports |= {"offer": d.Offer(), "glucose": d.Round(), "artefact": d.Artefacts()}
    ports |= {"safety": p.Safety(), "heartbeat": flag()}
    return Part(monitor, ports | {"vote": p.Vote(w)}, {"words": w})


def _single(w: WordLengths) -> Part:
    ports = {name: flag() for name in ("frame_valid", "frame_ready", "done", "tick", "alarm")}
    ports |= {"ecg": p.Sample(), "low_bpm": fixed(LIMIT), "high_bpm": fixed(LIMIT)}
    return Part(single, {"clock": Clock(), **ports, "rate": p.Reading(w)}, {"words": w})


def _shaped(block: Callable[..., Any], flags: str, **arguments: Any) -> Part:
    return stepped(block, flags, wave=fixed(WAVE), beat=p.Beat(), health=p.Health(), **arguments)


def _pair(w: WordLengths) -> dict[str, Any]:
    return {"a": p.Reading(w), "b": p.Reading(w)}


# fmt: off
PARTS: dict[str, Callable[[WordLengths], Part]] = {
    "core": _core,
    "monitor": _monitor,
    "single": _single,
    "comb": lambda w: stepped(comb, "corrupt", x=signed(16), y=signed(17), length=4),
    "moving_sum": lambda w: stepped(
        moving_sum, "corrupt rising", x=signed(16), total=signed(20), length=12),
    "logarithm": lambda w: stepped(
        logarithm, x=fixed(spec.pulse_formats(w)[1]), y=fixed(w.height),
        x_frac=w.filter_frac, y_frac=w.height_frac),
    "divider": lambda w: stepped(
        divider, dividend=unsigned(25), divisor=unsigned(12), quotient=unsigned(13)),
    "intake": lambda w: stepped(
        intake, sample=p.Sample(), slope=signed(spec.ECG.slope_bits), health=p.Health(),
        sensor=spec.ECG),
    "qrs_filter": lambda w: _filter(qrs_filter, spec.ECG.slope_bits, spec.qrs_formats(w), w),
    "pulse_filter": lambda w: _filter(
        pulse_filter, spec.PULSE.slope_bits, spec.pulse_formats(w), w),
    "peak_picker": lambda w: stepped(
        peak_picker, "rising", envelope=fixed(spec.pulse_formats(w)[1]), peak=p.Peak(w), words=w),
    "beat_picker": lambda w: stepped(
        beat_picker, peak=p.Peak(w), beat=p.Beat(), rules=spec.QRS_THRESHOLDS, words=w),
    "qrs_detector": lambda w: _detector(qrs_detector, w),
    "pulse_detector": lambda w: _detector(pulse_detector, w, counted=p.Health()),
    "spike_filter": lambda w: stepped(spike_filter, sample=p.Sample(), clean=p.Sample()),
    "pacer_filter": lambda w: stepped(
        pacer_filter, "at_rail corrupt", slope=signed(spec.ECG.slope_bits),
        rise=signed(spec.ECG.slope_bits + RISE_BITS), waves=p.Waves()),
    "pacer_watch": lambda w: stepped(pacer_watch, "pulse paced"),
    "apex_detector": lambda w: _detector(apex_detector, w),
    "swing_detector": lambda w: _detector(swing_detector, w, counted=p.Health()),
    "template_engine": lambda w: stepped(
        template_engine, "bank", order=unsigned(2), wave=fixed(WAVE),
        late=unsigned(spec.INTERVAL_BITS), result=p.Likeness(), window=QRS_WINDOW),
    "beat_classifier": lambda w: _shaped(
        beat_classifier, "dead", kind=unsigned(2), shape=unsigned(2), level=unsigned(3),
        traits=p.QrsTraits(), window=QRS_WINDOW),
    "pulse_clarity": lambda w: stepped(
        pulse_clarity, "found good rising afresh vague", traits=p.Traits()),
    "pulse_quality": lambda w: _shaped(pulse_quality, "good poor regular dead", traits=p.Traits()),
    "two_lead_classifier": lambda w: _shaped(
        two_lead_classifier, "paced corrupt", other_wave=fixed(WAVE), other_beat=p.Beat(),
        named=p.Complex()),
    "lead_grade": lambda w: stepped(
        lead_grade, "found poor suspect", shape=unsigned(2), novelty=fixed(UNLIKENESS),
        level=unsigned(3)),
    "lead_matcher": lambda w: stepped(
        lead_matcher, first=p.Complex(), second=p.Complex(), pair=p.Complex()),
    "pressure_meter": lambda w: stepped(
        pressure_meter, "beat", sample=p.Sample(), pressure=p.Pressure()),
    "rhythm": lambda w: stepped(rhythm, beat=p.Beat(), health=p.Health(), state=p.Rhythm()),
    "rate_counter": lambda w: stepped(
        rate_counter, "tick", beat=p.Beat(), health=p.Health(), reading=p.Reading(w), words=w),
    "limits": lambda w: stepped(
        limits, "valid inside_limits", bpm=fixed(w.rate), low_bpm=fixed(LIMIT),
        high_bpm=fixed(LIMIT), words=w),
    "correlator": lambda w: stepped(
        correlator, "valid", x=fixed(w.rate), y=fixed(w.rate), threshold=fixed(w.r_threshold),
        result=p.Correlation(w), words=w),
    "agreement": lambda w: stepped(
        agreement, "published", **_pair(w), anchor=p.Anchor(w), correlation=p.Correlation(w),
        tolerance_bpm=fixed(LIMIT), match=p.Match(), words=w),
    "truth_table": lambda w: stepped(truth_table, "a_within b_within related", verdict=p.Verdict()),
    "self_test": lambda w: stepped(
        self_test, "erratic own_near other_near related anchored",
        faults=unsigned(OWN_EVIDENCE_BITS), other_faults=unsigned(OWN_EVIDENCE_BITS),
        evidence=unsigned(EVIDENCE_BITS)),
    "degradation": lambda w: stepped(
        degradation, "bad_a bad_b related fault high_safety", service=p.Service()),
    "selector": lambda w: stepped(
        selector, "bad_a bad_b", **_pair(w), match=p.Match(), service=p.Service(),
        shown=p.Shown(w), anchor=p.Anchor(w)),
    "alarm_logic": lambda w: stepped(
        alarm_logic, "a_within b_within table_alarm shown high_safety alarm",
        evidence_a=unsigned(EVIDENCE_BITS), evidence_b=unsigned(EVIDENCE_BITS),
        service=p.Service()),
    "voter": lambda w: stepped(
        voter, "differs a_leads b_leads", **_pair(w), settings=p.Settings(w), vote=p.Vote(w),
        words=w),
    "pulse_matcher": lambda w: stepped(
        pulse_matcher, "qrs_found pulse_found", qrs_late=unsigned(spec.INTERVAL_BITS),
        shape=unsigned(2), pulse_late=unsigned(spec.INTERVAL_BITS), cycle=v.Cycle()),
    "pulse_deficit": lambda w: stepped(
        pulse_deficit, cycle=v.Cycle(), context=v.Context(), tracing=v.Tracing()),
    "stand_in": lambda w: stepped(
        stand_in, "enabled deficit slow traced", tracing=v.Tracing(), context=v.Context(),
        **{name: p.Reading(w) for name in ("ecg", "pulse", "other", "ecg_vote", "pulse_vote")},
        low_bpm=fixed(LIMIT), words=w),
    "lead_tracer": lambda w: stepped(
        lead_tracer, first=v.Marks(), second=v.Marks(), tracing=v.LeadTracing()),
    "lead_stand_in": lambda w: stepped(
        lead_stand_in, "borne_out_a borne_out_b unequal traced alarm", **_pair(w),
        low_bpm=fixed(LIMIT), high_bpm=fixed(LIMIT), a_vote=p.Reading(w), b_vote=p.Reading(w),
        words=w),
    **ALARM_PARTS,
    **DIAGNOSIS_PARTS,
}
# fmt: on


def part(name: str, words: WordLengths) -> Part:
    if name not in PARTS:
        raise VitalvoteError(f"there is no block {name!r}; the blocks are {', '.join(PARTS)}")
    return PARTS[name](words)
