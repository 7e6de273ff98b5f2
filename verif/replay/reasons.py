"""What the hardware measured when it raised an alarm, in which signal, and against what limit.

Nothing is judged here: each figure is one of the core's outputs, or follows from its beats.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...golden.spec import alarms as spec
from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.codes import evidence_names
from ...golden.spec.formats import Floats
from ...golden.spec.settings import Settings
from ...golden.spec.signature import MEMBERS
from ...golden.spec.sources import SourceState
from ...golden.spec.timing import FRAME_HZ
from ...golden.spec.vitals import PORT_SCALES
from .columns import Columns
from .wiring import Wiring

LOOK_BACK_S = 6  # from an alarm to the beats that raised it
WEAKER = 0.75  # of the pulse pressure before
PULSE_WORDS = {
    SourceState.ABSENT: "has no signal",
    SourceState.UNREADABLE: "is unreadable",
    SourceState.QUIET: "has no pulse",
    SourceState.STILL: "lost its pulse",
    SourceState.STRANGE: "has a pulse that may not be the heart's",
    SourceState.CHANGED: "has a changed pulse",
    SourceState.USUAL: "has its usual pulse",
    SourceState.STEADY: "has its usual pulse",
}
VITALS = {  # each one's name, the form of a value, and the ports of its sources
    "respiration": ("the breathing rate", "{:.0f} a minute", ("resp", "respiration")),
    "pressure": ("the systolic pressure", "{:.0f} mmHg", ("abp", "nibp")),
    "temperature": ("the temperature", "{:.1f} C", ("temperature1", "temperature2")),
    "spo2": ("SpO2", "{:.0f}%", ("infrared", "spo2")),
}


class Beats(NamedTuple):
    """One source's."""

    port: str
    time_s: Floats
    ventricular: np.ndarray
    swing: Floats  # from diastolic to systolic, in mmHg

    def between(self, first_s: float, last_s: float) -> slice:
        return slice(*np.searchsorted(self.time_s, (first_s, last_s)))

    def intervals(self, until_s: float, count: int) -> Floats:
        return np.diff(self.time_s[: self.between(0, until_s).stop][-count - 1 :])


def listed(names: Iterable[str]) -> str:
    *some, last = [*dict.fromkeys(names)] or ["no signal"]
    return f"{', '.join(some)} and {last}" if some else last


class Reasons:
    """`seconds` has the outputs at the end of each second, and `glucose` those of each round."""

    def __init__(
        self,
        seconds: Columns,
        beats: pd.DataFrame,
        glucose: Columns,
        wiring: Wiring,
        settings: Settings,
    ) -> None:
        self.seconds, self.glucose, self.wiring, self.settings = seconds, glucose, wiring, settings
        self.names = {port: x.name for port, x in (wiring.traces | wiring.extras).items()}
        channels, sources = dict(zip(wiring.voted, "ab", strict=True)), dict[str, Beats]()
        for port, trace in sorted(wiring.traces.items()):
            own = beats[beats.channel == channels.get(port, port)]
            swing = (own.systolic - own.diastolic).to_numpy() if port == "abp" else np.empty(0)
            found = Beats(port, own.time_s.to_numpy(), (own.kind == "V").to_numpy(), swing)
            sources.setdefault(trace.name, found)  # and not its second algorithm's
        self.leads = {name: x for name, x in sources.items() if x.port.startswith("ecg")}
        self.pulses = {name: x for name, x in sources.items() if name not in self.leads}
        self.start_s = self.end_s = 0.0

    def seen(self, alarm: Alarm, start_s: float, end_s: float, *, with_pulse: bool) -> str:
        """Of the spell between these times."""
        self.start_s, self.end_s = start_s, end_s
        text = self._measured(alarm) or alarm.row.seen
        if with_pulse and self.pulses and alarm in (Alarm.ASYSTOLE, Alarm.VFIB, Alarm.VTACH):
            text += f"; {self._pulses()}"
        return text

    def _measured(self, alarm: Alarm) -> str:
        limits, leads = self.settings, listed(self._connected())
        match alarm:
            case Alarm.ASYSTOLE:
                return self._pause(limits.asystole_s)
            case Alarm.PAUSE:
                return self._pause(0.75 * limits.asystole_s)
            case Alarm.VFIB:
                writhing = (name for name, x in self._connected().items() if not self._usual(x))
                return f"fibrillation or flutter in {listed([*writhing] or self._connected())}"
            case Alarm.VTACH:
                return f"{self._run()} (limit: {spec.VTACH_BEATS} over {limits.vtach_bpm})"
            case Alarm.PVC_RUN | Alarm.COUPLET:
                return self._run()
            case Alarm.BRADYCARDIA:
                return self._extreme(spec.BRADY_INTERVALS, -1, limits.brady_bpm)
            case Alarm.TACHYCARDIA:
                return self._extreme(spec.TACHY_INTERVALS, 1, limits.tachy_bpm)
            case Alarm.HR_LOW:
                return f"a heart rate of {self._rates()} (low limit: {limits.low_bpm})"
            case Alarm.HR_HIGH:
                return f"a heart rate of {self._rates()} (high limit: {limits.high_bpm})"
            case Alarm.BIGEMINY:
                return f"{alarm.row.seen} in {self._chosen()[0]}"
            case Alarm.PVC_RATE:
                name, lead = self._chosen()
                count = lead.ventricular[lead.between(self.start_s - 61, self.start_s)].sum()
                limit = limits.pvcs_per_minute
                return f"{count} ventricular beats in a minute in {name} (limit: {limit})"
            case Alarm.MISSED_BEAT | Alarm.IRREGULAR | Alarm.AFIB:
                return self._rhythm(alarm)
            case Alarm.NO_PULSE:
                return f"the blood has stopped moving: {self._pulses()}"
            case Alarm.NO_RATE | Alarm.CHANNEL_FAULT:
                return f"{alarm.row.seen} ({self._evidence() or f'they show {self._rates()}'})"
            case Alarm.ECG_LOST:
                return f"there is no ECG in {leads}: check the leads"
            case Alarm.PULSE_LOST:
                return f"{self._pulses()}: check the probe or the line" * bool(self.pulses)
            case Alarm.LINE_OPEN:
                return f"{alarm.row.seen} ({self.names.get('abp')})"
        return self._of_other_vitals(alarm)

    def _of_other_vitals(self, alarm: Alarm) -> str:
        limits, name = self.settings, alarm.name.lower()
        match alarm:
            case Alarm.RESPIRATION | Alarm.PRESSURE | Alarm.TEMPERATURE | Alarm.SPO2:
                bounds, form = getattr(limits, name), VITALS[name][1]
                return (
                    f"{self._vital(name)} (limits: {bounds.low:g} and {form.format(bounds.high)})"
                )
            case Alarm.DESATURATION:
                return (
                    f"{self._vital('spo2')} (limit: {min(limits.desaturation, limits.spo2.low):g}%)"
                )
            case Alarm.APNOEA:
                sources = self._sources("respiration")
                return f"breathing has stopped in {sources} (limit: {limits.apnoea_s} s)"
            case Alarm.VITAL_LOST:
                lost = [
                    x
                    for x in VITALS
                    if self._at(f"vitals_{x}_alarm", -1) > self._at(f"vitals_{x}_valid", -1)
                ]
                checks = f"check {listed(map(self._sources, lost))}"
                return (
                    f"there is no value for {listed(VITALS[x][0] for x in lost)}: {checks}"
                    * bool(lost)
                )
            case Alarm.SIGNATURE:
                words = {
                    "hr": "the heart rate",
                    "pressure": "the pressure",
                    "ecg": "the beat's shape",
                }
                flags = int(self._at("signature_flags", -1)) | int(self._at("signature_flags"))
                left = [words.get(x, x) for bit, x in enumerate(MEMBERS) if flags >> bit & 1]
                return f"{listed(left)} left this patient's usual range" * bool(left)
            case Alarm.GLUCOSE_LOW | Alarm.GLUCOSE_HIGH:
                last = self.glucose["mmol_l"][self.glucose["frame"] <= self.start_s * FRAME_HZ][-1]
                return (
                    f"glucose is {last:.1f} mmol/L (limit: {getattr(limits, f'{name}_mmol_l'):g})"
                )
        return ""

    def _at(self, port: str, later_s: float = 0) -> float:
        """At the end of the alarm's first second."""
        values = self.seconds[port]
        return values[min(max(math.ceil(self.start_s + later_s), 1), len(values)) - 1]

    def _connected(self) -> Mapping[str, Beats]:
        present = {name: x for name, x in self.leads.items() if self._at(f"state_{x.port}")}
        return present or self.leads

    def _usual(self, source: Beats) -> bool:
        return self._at(f"state_{source.port}", 1) >= SourceState.USUAL

    def _pause(self, limit_s: float) -> str:
        gaps, within = {}, self.start_s - 1.5
        for name, lead in self._connected().items():
            at = lead.between(0, within).stop
            after = lead.time_s[at] if at < len(lead.time_s) else self.wiring.frames / FRAME_HZ
            gaps[name] = after - (lead.time_s[at - 1] if at else 0)
        if not (long := {name: gap for name, gap in gaps.items() if gap > 0.9 * limit_s}):
            return f"no heartbeat in {listed(gaps)}, whose waves are not the patient's QRS"
        return f"no QRS in {listed(long)} for {min(long.values()):.1f} s (limit: {limit_s:g} s)"

    def _run(self) -> str:
        """The longest that had begun, as the first lead to have one shows it.

        The network may also see VT in beats that it cannot name.
        """
        runs = {}
        for name, lead in self._connected().items():
            near = lead.between(self.start_s - LOOK_BACK_S, self.end_s)
            edges = np.flatnonzero(np.diff(lead.ventricular[near], prepend=False, append=False))
            each = (lead.time_s[near][first:end] for first, end in edges.reshape(-1, 2))
            begun = (run for run in each if run[0] < self.start_s and len(run) > 1)
            runs[name] = max(begun, key=len, default=np.empty(0))
        most = max(map(len, runs.values()), default=0)
        if not (
            found := {n: x for n, x in runs.items() if len(x) >= min(most, spec.RUN_BEATS) > 0}
        ):
            return f"the waves in {listed(runs)} look ventricular"
        run = next(iter(found.values()))
        bpm = 60 / np.diff(run).mean()
        return f"{len(run)} ventricular beats at {bpm:.0f} a minute in {listed(found)}"

    def _extreme(self, count: int, sign: int, limit: int) -> str:
        """The rate of the last intervals, in the leads in which it is past the limit."""
        recent = {name: x.intervals(self.start_s, count) for name, x in self._connected().items()}
        rates = {name: 60 / np.median(x) for name, x in recent.items() if len(x) and x.all()}
        if not (past := {name: bpm for name, bpm in rates.items() if sign * (bpm - limit) > -1}):
            return f"the heart is very {'fast' if sign > 0 else 'slow'} (limit: {limit} a minute)"
        bpm = sign * max(sign * bpm for bpm in past.values())
        return f"{count + 1} beats at {bpm:.0f} a minute in {listed(past)} (limit: {limit})"

    def _rates(self) -> str:
        shown = {name: x for x, name in self.wiring.signals.items() if self._at(f"{x}_valid")}
        return listed(f"{self._at(f'{x}_bpm'):.0f} in {name}" for name, x in shown.items())

    def _evidence(self) -> str:
        faults = {
            name: int(self._at(f"vote_evidence_{x}")) for x, name in self.wiring.signals.items()
        }
        return "; ".join(f"{name}: {evidence_names(mask)}" for name, mask in faults.items() if mask)

    def _chosen(self) -> tuple[str, Beats]:
        """The lead that gives the rhythm."""
        name = self.names.get(f"ecg{1 + int(self._at('fusion_lead'))}", next(iter(self.leads)))
        return name, self.leads[name]

    def _rhythm(self, alarm: Alarm) -> str:
        name, lead = self._chosen()
        count = 2 if alarm == Alarm.MISSED_BEAT else spec.IRREGULAR_OF
        if len(intervals := lead.intervals(self.start_s, count)) < 2:
            return ""
        span = f"from {intervals.min():.2f} to {intervals.max():.2f} s"
        return f"{alarm.row.seen}: the last {len(intervals)} intervals in {name} are {span}"

    def _pulses(self) -> str:
        return listed(self._pulse(*each) for each in self.pulses.items())

    def _pulse(self, name: str, pulse: Beats) -> str:
        last_s = min(self.end_s - self.start_s, LOOK_BACK_S)
        states = [self._at(f"state_{pulse.port}", later) for later in np.arange(0, last_s + 0.1)]
        if SourceState.STILL in states:
            return f"{name} {PULSE_WORDS[SourceState.STILL]}"
        before = pulse.swing[
            pulse.between(self.start_s - 3 * LOOK_BACK_S, self.start_s - LOOK_BACK_S)
        ]
        during = pulse.swing[pulse.between(self.start_s - 1.5, self.start_s + 1)]
        if len(before) and len(during) and np.median(during) < WEAKER * np.median(before):
            fall = f"from {np.median(before):.0f} to {np.median(during):.0f} mmHg"
            return f"the pulse in {name} weakened {fall}"
        return f"{name} {PULSE_WORDS[SourceState(int(states[0]))]}"

    def _sources(self, vital: str) -> str:
        return listed(self.names[port] for port in VITALS[vital][2] if port in self.names)

    def _vital(self, vital: str) -> str:
        title, form, _ = VITALS[vital]
        later = -1 if self._at(f"vitals_{vital}_alarm", -1) else 0
        value = form.format(self._at(f"vitals_{vital}_reading", later) / PORT_SCALES[vital])
        return f"{title} is {value} by {self._sources(vital)}"
