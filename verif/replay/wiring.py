"""Which signal of a recording goes to which port."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...golden.beats.intake import Samples
from ...golden.spec.errors import VitalvoteError
from ...golden.spec.timing import FRAME_HZ
from ..stimulus.faults import Fault, inject
from ..stimulus.framing import Trace, to_trace
from ..stimulus.recording import Kind, Recording


@dataclass(frozen=True)
class Wiring:
    record: str
    top: str
    traces: dict[str, Trace | None]  # by port group

    @property
    def signals(self) -> dict[str, str | None]:
        """The signal on each channel."""
        names = (trace.name if trace else None for trace in self.traces.values())
        return dict(zip("ab", names, strict=True))

    def samples(self) -> dict[str, Samples]:
        """A port with no signal gets only missing samples."""
        length = min(len(trace.values) for trace in self.traces.values() if trace)
        absent = Samples(np.zeros(length), np.zeros(length, dtype=bool))
        return {
            port: replace(trace, values=trace.values[:length]).samples() if trace else absent
            for port, trace in self.traces.items()
        }


def wire(
    recording: Recording,
    a: str | None = None,
    b: str | None = None,
    faults: Sequence[Fault] = (),
    top: str = "core",
) -> Wiring:
    leads = sorted(recording.of_kind(Kind.ECG), key=lambda s: s.name.upper() not in ("II", "MLII"))
    pulses = recording.of_kind(Kind.PPG) + recording.of_kind(Kind.ABP)
    chosen = {
        "ecg": recording.find(a) if a else next(iter(leads), None),
        "ppg": recording.find(b) if b else next(iter(pulses), None),
    }
    traces = {port: inject(to_trace(s), list(faults)) if s else None for port, s in chosen.items()}
    if not any(traces.values()):
        raise VitalvoteError(
            f"{recording.name} has no ECG, PPG or pressure among {recording.names}"
        )
    for port, trace in traces.items():
        if trace and (trace.kind == Kind.ECG) != (port == "ecg"):
            raise VitalvoteError(
                f"core takes an ECG on A and a pulse on B; {trace.name} does not fit"
            )
        if trace and len(trace.values) < FRAME_HZ:
            raise VitalvoteError(f"{recording.name} is shorter than one second")
    return Wiring(recording.name, top, traces)
