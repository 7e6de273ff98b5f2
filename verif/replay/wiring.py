"""Which signal of a recording goes to which port."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np

from ...golden.beats.intake import Samples
from ...golden.diagnosis.measure import Measure
from ...golden.spec.codes import SOURCE_NAMES
from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Q
from ...golden.spec.inputs import NUMBERS, STREAMS
from ...golden.spec.timing import FRAME_HZ
from ..recordings.framing import Trace, to_trace
from ..recordings.recording import Kind, Recording, Signal, notice
from ..recordings.series import Series, stretch
from ..stimulus.faults import Fault, inject

LEAD_II = r"(?i)(E[CK]G[ _-]?)?(LEAD[ _]?|ML)?II"
TOPS = STREAMS
# The ports for signals that have no beats, in the order in which they are filled.
EXTRAS = {kind: kind.row.ports for kind in Kind if {*kind.row.ports} - {*SOURCE_NAMES}}

# The ports of `monitor` that take each kind of signal: the first detector's, then the second's.
PORTS = {Kind.ECG: ("ecg1", "ecg2"), Kind.PPG: ("ppg1", "ppg2"), Kind.ABP: ("abp", "ppg2")}


@dataclass(frozen=True)
class Wiring:
    record: str
    top: str
    traces: dict[str, Trace]  # by port group; a port that is left out has no signal
    voted: tuple[str, str]  # the ports of channels A and B
    extras: dict[str, Trace] = field(default_factory=dict)
    marks: Mapping[str, Series] = field(default_factory=dict)  # a capture's further inputs
    origin_s: int = 0  # of its first frame, in the recording
    start: datetime | None = None  # of the recording

    @property
    def signals(self) -> dict[str, str | None]:
        """The signal on each channel."""
        names = (self.traces[port].name if port in self.traces else None for port in self.voted)
        return dict(zip("ab", names, strict=True))

    @property
    def frames(self) -> int:
        return min(len(trace.values) for trace in self.traces.values())

    def part(self, first: int, end: int) -> "Wiring":
        """Some of the frames, in memory."""
        span = slice(first, min(end, self.frames))
        return self._with(lambda values: values[span])

    def between(self, start_s: float | None, end_s: float | None) -> "Wiring":
        """From the whole second at or before `start_s`."""
        seconds, origin_s = self.frames / FRAME_HZ, start_s or 0
        last_s = seconds if end_s is None else min(end_s, seconds)
        if not 0 <= origin_s <= last_s - 1:
            raise VitalvoteError(
                f"--start and --end must leave a second of the {seconds:g} s of {self.record}"
            )
        span = int(origin_s) * FRAME_HZ, round(last_s * FRAME_HZ)
        return replace(self._with(lambda values: stretch(values, *span)), origin_s=int(origin_s))

    def _with(self, cut: Callable[[Series], Series]) -> "Wiring":
        traces, extras = (
            {port: replace(trace, values=cut(trace.values)) for port, trace in group.items()}
            for group in (self.traces, self.extras)
        )
        marks = {port: cut(values) for port, values in self.marks.items()}
        return replace(self, traces=traces, extras=extras, marks=marks)

    def samples(self) -> dict[str, Samples]:
        absent = Samples(np.zeros(self.frames), np.zeros(self.frames, dtype=bool))
        traces = self.traces | self.extras
        return {
            port: self._fitted(traces[port]).samples() if port in traces else absent
            for port in TOPS[self.top]
        }

    def number(self, port: str, q: Q) -> Measure:
        """A slow value, as its port can hold it."""
        if port not in self.extras:
            return Measure(*np.zeros((2, self.frames), np.int8))
        values = self._fitted(self.extras[port]).values[:]
        valid = np.isfinite(values)
        return Measure(q.values(q.codes(np.where(valid, values, 0))), valid)

    def _fitted(self, trace: Trace) -> Trace:
        values = trace.values[: self.frames]
        return replace(trace, values=np.r_[values, np.full(self.frames - len(values), np.nan)])

    def selection(self) -> dict[str, int]:
        """The values of the ports that choose the two channels."""
        if self.top == "core":
            return {}
        return dict(zip(("source_a", "source_b"), map(SOURCE_NAMES.index, self.voted), strict=True))


def wire(
    recording: Recording,
    a: str | None = None,
    b: str | None = None,
    faults: Sequence[Fault] = (),
    top: str = "monitor",
) -> Wiring:
    if top not in TOPS:
        raise VitalvoteError(f"only {' and '.join(TOPS)} replay recordings, not {top!r}")
    leads = sorted(recording.of_kind(Kind.ECG), key=_is_not_lead_ii)
    lights = recording.of_kind(Kind.INFRARED) or recording.of_kind(Kind.RED)
    fingers = recording.of_kind(Kind.PPG) or [_as_waveform(light) for light in lights]
    pulses = fingers + recording.of_kind(Kind.ABP)
    named = [_as_waveform(recording.find(name)) if name else None for name in (a, b)]
    if not (leads or pulses or any(named)):
        doubts = [f". {s.name} {s.identity.doubt}" for s in recording.signals if s.identity.doubt]
        raise VitalvoteError(
            f"{recording.name} has no known ECG, PPG or pressure among {recording.names}; "
            f"name one, as in --a NAME=ecg or --a NAME=ppg{''.join(doubts)}"
        )
    signals = (_core if top == "core" else _monitor)(leads, pulses, *named)
    voted = ("ecg", "ppg") if top == "core" else (*signals,)[:2]
    beating = list(signals)
    for kind, ports in EXTRAS.items() if top == "monitor" else ():
        signals |= dict(zip(ports, recording.of_kind(kind), strict=False))

    faults = [replace(fault, signal=recording.find(fault.signal).name) for fault in faults]
    for idle in {fault.signal for fault in faults} - {signal.name for signal in signals.values()}:
        raise VitalvoteError(
            f"a fault names {idle}, which is not replayed; choose it with --a or --b"
        )
    traces = {port: to_trace(signal) for port, signal in signals.items()}
    if min(len(traces[port].values) for port in beating) < FRAME_HZ:
        raise VitalvoteError(f"{recording.name} is shorter than one second")
    traces = {port: inject(trace, faults) for port, trace in traces.items()}
    _say_doubts(recording, signals.values())
    sources = {port: traces.pop(port) for port in beating}
    marks = recording.board.marks if recording.board else {}
    return Wiring(
        recording.name, top, sources, (voted[0], voted[1]), traces, marks, 0, recording.start
    )


def _is_not_lead_ii(signal: Signal) -> bool:
    return not re.fullmatch(LEAD_II, signal.usual_name)


def _say_doubts(recording: Recording, wired: Iterable[Signal]) -> None:
    used = {signal.name: signal for signal in wired}
    for signal in (used.get(signal.name, signal) for signal in recording.signals):
        if signal.identity.doubt and signal.name in used:
            notice(f"{signal.name} {signal.identity.doubt}, so it is replayed as one")
        elif signal.identity.doubt and signal.kind == Kind.OTHER:
            notice(f"{signal.name} is left out: it {signal.identity.doubt}")


def _as_waveform(signal: Signal) -> Signal:
    """On a channel, a light is a PPG."""
    if signal.kind in (*NUMBERS, Kind.RESP):
        raise VitalvoteError(f"{signal.name} has no heartbeats; if it has, name it as NAME=ppg")
    lit = signal.kind in (Kind.RED, Kind.INFRARED)
    return replace(signal, declared=Kind.PPG) if lit else signal


def _core(
    leads: list[Signal], pulses: list[Signal], a: Signal | None, b: Signal | None
) -> dict[str, Signal]:
    for signal, kinds in ((a, [Kind.ECG]), (b, [Kind.PPG, Kind.ABP])):
        if signal and signal.kind not in (*kinds, Kind.OTHER):
            raise VitalvoteError(f"core takes an ECG on A and a pulse on B, so not {signal.name}")
    chosen = {"ecg": a or next(iter(leads), None), "ppg": b or next(iter(pulses), None)}
    return {port: signal for port, signal in chosen.items() if signal}


def _monitor(
    leads: list[Signal], pulses: list[Signal], a: Signal | None, b: Signal | None
) -> dict[str, Signal]:
    """A's port, then B's, then any other signal that a free port can take."""
    a = a or _first_but(leads + pulses, b) or b
    assert a
    b = b or _first_but(pulses + leads, a) or a
    signals: dict[str, Signal] = {}
    for signal in (a, b):
        ports = PORTS.get(signal.kind, PORTS[Kind.ECG])  # to_trace refuses an unknown kind
        signals[next(port for port in ports if port not in signals)] = signal
    for signal in leads + pulses:
        free = [port for port in PORTS[signal.kind] if port not in signals]
        if free and signal.name not in [taken.name for taken in signals.values()]:
            signals[free[0]] = signal
    return signals


def _first_but(signals: list[Signal], taken: Signal | None) -> Signal | None:
    return next((signal for signal in signals if not taken or signal.name != taken.name), None)
