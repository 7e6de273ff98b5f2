"""The alarm blocks that convert alone, with their ports."""

from collections.abc import Callable
from typing import Any

from ...golden.spec.beats import INTERVAL_BITS
from ...golden.spec.codes import SOURCE_NAMES
from ...golden.spec.formats import LIMIT, WAVE, WordLengths
from ...golden.spec.vtach_table import SCORE_BITS
from ..diagnosis.ports import Measure
from ..part import Part, stepped
from ..ports import Complex, QrsTraits, Reading, Sample, Settings, Vote
from ..signals import fixed, signed, unsigned
from . import ports as p
from .afib_detector import afib_detector
from .afib_watch import afib_watch
from .annunciator import annunciator
from .arrest_hold import arrest_hold
from .arrhythmia import arrhythmia
from .continuity import continuity
from .default_rules import default_rules
from .ecg_watch import ecg_watch
from .fusion import fusion
from .limit_intervals import limit_intervals
from .line_watch import line_watch
from .oximeter import oximeter
from .published_rules import published_rules
from .pulse_watch import pulse_watch
from .rate_confirmation import rate_confirmation
from .rate_watch import rate_watch
from .reporter import reporter
from .run_meter import run_meter
from .source_choice import source_choice
from .triage import triage
from .validator import validator
from .vtach_table import vtach_table
from .wave_meter import wave_meter
from .witness import witness


def _leads() -> dict[str, Any]:
    return {"lead1": p.Lead(), "lead2": p.Lead()}


def _pulses() -> dict[str, Any]:
    return {name: p.Testimony() for name in ("ppg1", "ppg2", "abp")}


# fmt: off
ALARM_PARTS: dict[str, Callable[[WordLengths], Part]] = {
    "limit_intervals": lambda w: stepped(limit_intervals, policy=p.Policy(), limits=p.Intervals()),
    "wave_meter": lambda w: stepped(wave_meter, wave=fixed(WAVE), waveform=p.Waveform(),
        spectrum=p.Spectrum()),
    "run_meter": lambda w: stepped(
        run_meter, "tick", qrs=Complex(), shape=unsigned(2), traits=QrsTraits(),
        interval=unsigned(INTERVAL_BITS), limit=unsigned(INTERVAL_BITS), run=p.Run()),
    "line_watch": lambda w: stepped(
        line_watch, "tick", sample=Sample(), low_mmhg=fixed(LIMIT), line=p.Line()),
    "continuity": lambda w: stepped(
        continuity, "frozen", **{name: p.Witness() for name in SOURCE_NAMES},
        barred=p.source_mask(), asystole_s=unsigned(3), signs=p.Signs()),
    "witness": lambda w: stepped(
        witness, "tick found fit rising dead", late=unsigned(INTERVAL_BITS), limits=p.Intervals(),
        testimony=p.Testimony()),
    "arrhythmia": lambda w: stepped(
        arrhythmia, "tick connected", qrs=Complex(), named=Complex(), shape=unsigned(2),
        limits=p.Intervals(), rhythms=p.Rhythms()),
    "oximeter": lambda w: stepped(
        oximeter, "beat good corrupt", red=Sample(), infrared=Sample(), host=p.Oximetry(),
        calibration=p.Calibration(), oximetry=p.Oximetry(), ours=Measure(), theirs=Measure()),
    "source_choice": lambda w: stepped(source_choice, **_leads(), **_pulses(), choice=p.Choice()),
    "ecg_watch": lambda w: stepped(
        ecg_watch, "chosen afib", **_leads(), signs=p.Signs(), suspicion=p.Suspicion(),
        pvcs_per_minute=unsigned(7), conditions=p.alarm_mask()),
    "afib_detector": lambda w: stepped(
        afib_detector, "normal fibrillating", interval=unsigned(INTERVAL_BITS)),
    "afib_watch": lambda w: stepped(
        afib_watch, "chosen fibrillating", qrs1=Complex(), qrs2=Complex()),
    "pulse_watch": lambda w: stepped(
        pulse_watch, **_pulses(), signs=p.Signs(), line=p.Line(), conditions=p.alarm_mask()),
    "arrest_hold": lambda w: stepped(
        arrest_hold, "suspect", conditions=p.alarm_mask(), kept=p.alarm_mask(),
        present=p.source_mask(), signs=p.Signs(), line=p.Line(), held=p.alarm_mask()),
    "fusion": lambda w: stepped(
        fusion, "desaturated", lead=p.Lead(), pulse=p.Testimony(), oximetry=p.Oximetry(),
        fused=p.Fused()),
    "rate_confirmation": lambda w: stepped(
        rate_confirmation, "viable published", ecg=Reading(w), pulse=Reading(w), hr=p.Confirmed(w),
        pr=p.Confirmed(w), words=w),
    "rate_watch": lambda w: stepped(
        rate_watch, ecg=Reading(w), hr=p.Confirmed(w), a=Reading(w), b=Reading(w), vote=Vote(w),
        settings=Settings(w), policy=p.Policy(), conditions=p.alarm_mask(), clear=p.Within(),
        words=w),
    "published_rules": lambda w: stepped(
        published_rules, "replaced", fused=p.Fused(), clear=p.Within(), pulse=unsigned(3),
        rulings=p.Rulings()),
    "vtach_table": lambda w: stepped(
        vtach_table, "steady weakened", **_leads(), vtach=signed(SCORE_BITS),
        vfib=signed(SCORE_BITS), suspicion=p.Suspicion()),
    "default_rules": lambda w: stepped(
        default_rules, "arrested replaced", **_leads(), **_pulses(), signs=p.Signs(), line=p.Line(),
        suspicion=p.Suspicion(), choice=p.Choice(), clear=p.Within(), rulings=p.Rulings()),
    "validator": lambda w: stepped(
        validator, "published", conditions=p.alarm_mask(), rulings=p.Rulings(),
        standing=p.Standing()),
    "triage": lambda w: stepped(
        triage, "answered", kept=p.alarm_mask(), rank=p.Ranks(), calls=p.Calls()),
    "reporter": lambda w: stepped(
        reporter, "tick", standing=p.Standing(), rulings=p.Rulings(), query=p.Query(),
        calls=p.Calls(), rank=p.Ranks(), log=p.Logged(), answer=p.Entry()),
    "annunciator": lambda w: stepped(
        annunciator, "tick acknowledge pause latching", kept=p.alarm_mask(), pause_s=unsigned(8),
        audible=p.alarm_mask(), rank=p.Ranks(), panel=p.Panel()),
}
# fmt: on
