"""The diagnosis blocks that convert alone, with their ports."""

from collections.abc import Callable

from myhdl import block

from ...golden.spec.formats import WordLengths
from ...golden.spec.readout import GLUCOSE
from ..alarms.ports import alarm_mask
from ..part import Part, stepped
from ..ports import Pressure, Reading, Sample
from ..signals import Clock, Instances, Wire, fixed, signed, unsigned
from ..voting.vital_voter import vital_voter
from . import ports as p
from .artefact import artefact
from .cuff import cuff
from .fault_tree import fault_tree
from .features import LeadState, features
from .fuzzy import fuzzy
from .glucose_watch import glucose_watch
from .pressure_trend import pressure_trend
from .readout import readout
from .respiration import respiration
from .signature import signature


@block
def _fuzzy(
    clock: Clock,
    start: Wire,
    inputs: p.Inputs,
    tables: p.Load,
    done: Wire,
    inference: p.Inference,
    corrupt: Wire,
) -> Instances:
    """Alone, it takes a word of its tables with each inference."""
    return (fuzzy(clock, start, inputs, start, tables, done, inference, corrupt),)


# fmt: off
DIAGNOSIS_PARTS: dict[str, Callable[[WordLengths], Part]] = {
    "respiration": lambda w: stepped(
        respiration, "beat corrupt", sample=Sample(), apnoea_s=p.Limits().apnoea_s,
        rate=p.Measure()),
    "pressure_trend": lambda w: stepped(
        pressure_trend, pressure=Pressure(), systolic=p.Measure(), diastolic=p.Measure()),
    "vital_voter": lambda w: stepped(
        vital_voter, a=p.Measure(), b=p.Measure(), bounds=p.Bounds(), vital=p.Vital()),
    "cuff": lambda w: stepped(
        cuff, "arrest counts", line=p.Measure(), given=p.Measure(), bounds=p.Bounds()),
    "glucose_watch": lambda w: stepped(
        glucose_watch, "tick", glucose=p.Round(), low=fixed(GLUCOSE), high=fixed(GLUCOSE),
        conditions=alarm_mask()),
    "signature": lambda w: stepped(
        signature, "tick quiet corrupt", access=p.Access(), hr=p.Measure(), systolic=p.Measure(),
        beats=p.BeatSummary(), plan=p.Plan(), verdict=p.Verdict(),
        word=signed(len(p.Stored().word))),
    "artefact": lambda w: stepped(
        artefact, "beyond", ecg=Reading(w), abp=Reading(w), systolic=p.Measure(),
        classes=p.Artefacts(), words=w),
    "features": lambda w: stepped(
        features, lead1=LeadState(), lead2=LeadState(), pulse=p.Measure(), temperature=p.Measure(),
        impedance=p.Measure(), derived=p.Derived()),
    "fuzzy": lambda w: stepped(
        _fuzzy, "corrupt", inputs=p.Inputs(), tables=p.Load(), inference=p.Inference()),
    "fault_tree": lambda w: stepped(
        fault_tree, "poor answered passed", findings=unsigned(5), faults1=unsigned(6),
        faults2=unsigned(6), trouble=p.Trouble()),
    "readout": lambda w: stepped(
        readout, "published maintain corrupt", offer=p.Offer(), faults=unsigned(2),
        result=p.Round()),
}
# fmt: on
