"""A recording through the Verilog, a tick at a time, with buttons and sensors that break."""

from collections.abc import Iterator
from dataclasses import replace
from queue import SimpleQueue

import numpy as np

from ...golden.spec.settings import Settings
from ...golden.spec.timing import FRAME_HZ, TICK_FRAMES, frames
from ...verif.conversion.convert import simulated
from ...verif.recordings.framing import Trace
from ...verif.replay.columns import Columns, columns, to_units
from ...verif.replay.compiled import Simulation
from ...verif.replay.controls import input_chunks
from ...verif.replay.engines import port_codes
from ...verif.replay.wiring import Wiring
from ...verif.stimulus.faults import Fault, inject
from .views import View, tick_view

BUTTONS, WORKING = ("acknowledge", "pause"), "working"
FAULTS = {"missing": "unplugged", "hold": "stuck", "motion": "noisy", "double": "counts twice"}
BEFORE_S, AHEAD_S = 10, 120  # of a sensor's signal, over which a fault is laid at once


class Player:
    def __init__(self, wiring: Wiring, settings: Settings) -> None:
        self.wiring, self.settings = wiring, settings
        self.simulation = Simulation(simulated(wiring.top, settings.word_lengths))
        self.traces = dict(wiring.traces)
        self.traces |= {port: x for port, x in wiring.extras.items() if port == "resp"}
        self.sensors = {trace.name: WORKING for trace in self.traces.values()}
        self._pressed: SimpleQueue[str] = SimpleQueue()
        self._faulty: dict[str, tuple[str, int, Trace]] = {}  # the kind, and from which frame

    def press(self, button: str, sensor: str = "") -> bool:
        """From any thread. A sensor's buttons are the faults, and `working`."""
        if sensor in self.sensors and button in (WORKING, *FAULTS):
            self.sensors[sensor] = button
        elif button in BUTTONS:
            self._pressed.put(button)
        else:
            return False
        return True

    def views(self) -> Iterator[View]:
        names = {trace.name: port for port, trace in reversed(self.traces.items())}
        shown = {
            port: trace.name for port, trace in self.traces.items() if names[trace.name] == port
        }
        first, words = 0, self.settings.word_lengths
        for second in input_chunks(self.wiring, self.settings, size=FRAME_HZ):
            codes = port_codes(second)
            for at in range(0, second.frames - TICK_FRAMES + 1, TICK_FRAMES):
                given = {n: x[at : at + TICK_FRAMES] if np.ndim(x) else x for n, x in codes.items()}
                given |= self._broken(first) | self._buttons()
                outputs, first = self.simulation.run(given), first + TICK_FRAMES
                fields = {name: x[-1] for name, x in to_units(outputs, words).items()}
                ticks, ranks = first // TICK_FRAMES, self.settings.ranks
                view = tick_view(ticks, fields, given | outputs, shown, ranks)
                yield view | {"sensors": dict(self.sensors), "channels": self.wiring.signals}

    def _buttons(self) -> Columns:
        """Each is held for the first half of the tick."""
        pressed = (self._pressed.get() for _ in range(self._pressed.qsize()))
        return dict.fromkeys(pressed, np.arange(TICK_FRAMES) < TICK_FRAMES // 2)

    def _broken(self, first: int) -> Columns:
        samples = {}
        for port, trace in self.traces.items():
            if (kind := self.sensors[trace.name]) == WORKING or first + TICK_FRAMES > len(
                trace.values
            ):
                self._faulty.pop(trace.name, None)
                continue
            was, low, faulty = self._faulty.get(trace.name, ("", 0, trace))
            if was != kind or first + TICK_FRAMES > low + len(faulty.values):
                low = max(first - frames(BEFORE_S), 0)
                faulty = replace(trace, values=trace.values[low : first + frames(AHEAD_S)])
                faulty = inject(faulty, [Fault(trace.name, kind, (first - low) / FRAME_HZ)])
                self._faulty[trace.name] = kind, low, faulty
            now = faulty.values[first - low : first - low + TICK_FRAMES]
            samples[port] = replace(trace, values=now).samples()
        return columns(**samples)
