"""`core` or `monitor` with all that it needs between it and a board's pins."""

from types import SimpleNamespace
from typing import Any

from myhdl import block

from ...golden.spec import front_ends
from ...golden.spec.codes import Source
from ...golden.spec.settings import Settings
from ..alarms.core_panel import core_panel
from ..alarms.ports import Panel
from ..io.ads1292r import ads1292r
from ..io.afe4490 import afe4490
from ..io.indicators import indicators
from ..io.pins import debouncer
from ..io.ports import Buttons, Chip, Lamps, SensorFaults, Strobes
from ..io.table_loader import monitor_tables
from ..io.telemetry import telemetry
from ..io.time_base import time_base
from ..io.wiring import tie
from ..part import Part
from ..signals import Clock, Instances, Wire, flags, members
from .absent import OPTIONAL

# The inputs of `monitor` for which a board has no sensor and no host.
IDLE = ("ecg2", "ppg2", "abp", "slow", "offer", "access", "result", "host", "query", "renewed")


@block
def bedside(
    clock: Clock,
    ads: Chip,
    afe: Chip,
    button: Buttons,
    lamp: Lamps,
    buzzer: Wire,
    heartbeat: Wire,
    uart_tx: Wire,
    *,
    design: Part,
    settings: Settings,
    clock_hz: int,
) -> Instances:
    """Frames come from the board's own clock, so no sensor chip can stop them."""
    strobes, trouble, (acknowledge, pause, differs) = Strobes(), SensorFaults(), flags(3)
    ports, top = design.ports, "monitor" if "panel" in design.ports else "core"
    ports |= {"clock": clock, "frame_valid": strobes.frame}
    ecg_hz = front_ends.ECG_HZ // (1 if clock_hz >= front_ends.HALF_STEPS_FROM_HZ else 2)
    if top == "monitor":
        ports |= {"acknowledge": acknowledge, "pause": pause, "ppg1": ports["infrared"]}
        design.options |= {"without": OPTIONAL}
        ecg, resp, red, infrared = (ports[name] for name in ("ecg1", "resp", "red", "infrared"))
        panel, extras = ports["panel"], (_no_host(clock, ports, settings), tie(differs, 0))
    else:
        ecg, resp, red, infrared, panel = ports["ecg"], None, None, ports["ppg"], Panel()
        results = (ports[name] for name in ("done", "tick", "vote", "arrest"))
        extras = core_panel(clock, *results, acknowledge, pause, panel, differs, settings=settings)
    wires = design.signals() | vars(trouble) | {"panel_sound": panel.sound}
    codes = {name: code for name, code in settings.ports().items() if name in wires}
    # fmt: off
    return (
        time_base(clock, strobes, clock_hz=clock_hz),
        ads1292r(clock, strobes, ads, ecg, wires["pacer_pulse"], resp, trouble.ecg_chip_down,
                 trouble.lead_off, sample_hz=ecg_hz),
        afe4490(clock, strobes, afe, wires["b_valid"], red, infrared, trouble.ppg_chip_down,
                trouble.probe_off),
        debouncer(clock, strobes.frame, button.acknowledge, acknowledge),
        debouncer(clock, strobes.frame, button.pause, pause),
        [tie(wires[name], int(code)) for name, code in codes.items()],
        design.block(**design.arguments),
        extras,
        telemetry(clock, strobes.step, strobes.frame, wires["frame_ready"], wires["tick"],
                  SimpleNamespace(**wires), uart_tx, top=top, words=settings.word_lengths),
        indicators(clock, strobes, wires["frame_ready"], wires["safety_failed"], differs,
                   wires["heartbeat"], wires["vote_valid"], panel, lamp, buzzer, heartbeat),
    )
    # fmt: on


@block
def _no_host(clock: Clock, ports: dict[str, Any], settings: Settings) -> Instances:
    """Vote the ECG against the infrared pulse, and load the tables that the settings change."""
    tables = ports["calibration"], ports["tables"]
    return (
        tie(ports["source_a"], int(Source.ECG1)),
        tie(ports["source_b"], int(Source.PPG1)),
        [tie(wire, 0) for name in IDLE for wire in members(ports[name]).values()],
        monitor_tables(clock, ports["done"], *tables, settings=settings),
    )
