"""`vitalvote watch --web`: what feeds the window, and at what pace."""

import threading
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.settings import DEFAULT_SETTINGS, Settings
from ...golden.spec.timing import FRAME_HZ, TICK_HZ
from ...verif.recordings.capture_file import SIGNALS, is_capture
from ...verif.recordings.readers import Source, read_recording
from ...verif.replay.packets import Packet
from ...verif.replay.wiring import wire
from ...verif.stimulus.demo import demo_with_alarms
from ..watch import SILENCE_S, is_port, watch
from .player import FAULTS, Player
from .server import Window
from .views import View, tick_view


class Bedside:
    """A window on a serial port, a capture or a recording. `play` feeds it to the end."""

    def __init__(
        self,
        source: Source | None = None,
        settings: Settings = DEFAULT_SETTINGS,
        *,
        port: int = 0,
        save: str | Path | None = None,
        a: str | None = None,
        b: str | None = None,
        **reading: Any,
    ) -> None:
        path = Path(source) if isinstance(source, str | Path) else None
        self.live, self.settings, self.stopping = (
            bool(path and is_port(path)),
            settings,
            threading.Event(),
        )
        about: View = {"frame_hz": FRAME_HZ, "silence_s": SILENCE_S}
        about["limits"] = f"{settings.low_bpm} to {settings.high_bpm}"
        self.views: Iterable[View]
        if path and (self.live or is_capture(path)):
            self.views = map(self._of_packet, watch(path, save=save))
            about |= {"name": path.name, "source": "a board" if self.live else "a capture"}
            self.window = Window(port, about, lambda *_: False)
            return
        if save:
            raise VitalvoteError("--save is for a board; of a recording, `run --capture` makes one")
        recording = demo_with_alarms() if source is None else read_recording(source, **reading)
        player = Player(wire(recording, a, b), settings)
        about |= {"name": recording.name, "source": "through the Verilog", "faults": FAULTS}
        self.views, self.window = player.views(), Window(port, about, player.press)

    def play(self, speed: float = 1) -> None:
        """A file waits for the first page to open."""
        for view in self.views if self.live else self._paced(speed):
            self.window.show(view)
            if self.stopping.is_set():
                return
        self.window.show({"ended": True})

    def _paced(self, speed: float) -> Iterator[View]:
        while not (self.window.opened.wait(0.2) or self.stopping.is_set()):
            pass
        due = time.monotonic()
        for view in self.views:
            yield view
            due = max(due + 1 / TICK_HZ / speed, time.monotonic())
            self.stopping.wait(due - time.monotonic())

    def _of_packet(self, packet: Packet) -> View:
        waves = packet.waves if packet.frames else {}
        ports = [x for x in SIGNALS[packet.top] if waves and x not in ("red", "infrared")]
        names = {port: SIGNALS[packet.top][port][0] for port in ports}
        ticks = int(packet.fields["ticks"])
        return tick_view(ticks, packet.fields, waves, names, self.settings.ranks)

    def __enter__(self) -> "Bedside":
        return self

    def __exit__(self, *_: object) -> None:
        self.stopping.set()
        self.window.server_close()
