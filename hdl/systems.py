"""What converts besides the parts: blocks with pins or a bus, in place of `start` and `done`."""

from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.front_ends import STEP_HZ
from ..golden.spec.registers import BUS_CLOCK_HZ, STREAMS
from ..golden.spec.resampling import Resampling
from ..golden.spec.safety import FASTEST_HZ, SLOWEST_HZ
from ..golden.spec.settings import Settings
from ..golden.spec.telemetry import layout
from ..golden.spec.timing import FRAME_HZ
from .alarms.ports import Calibration
from .diagnosis.ports import Load
from .io.axi_frames import SAMPLE_BITS, axi_frames
from .io.axi_lite import axi_lite
from .io.ports import (
    AxiLite,
    AxiStream,
    Buttons,
    Chip,
    IcebreakerLamps,
    Lamps,
    Reply,
    Request,
    SensorFaults,
    Signals,
)
from .io.resampler import Stream, resampler
from .io.table_loader import monitor_tables
from .io.telemetry import telemetry
from .part import Part
from .parts import PARTS
from .ports import PacerMarker, Sample
from .signals import Clock, flag, unsigned
from .tops import boards
from .tops.on_bus import core_axi, monitor_axi
from .tops.timed import TimedPorts, timed


class Board(NamedTuple):
    top: str
    clock_hz: int  # of the logic
    constraints: str  # a file in constraints/
    block: Callable[..., Any]
    own_pins: str
    lamps: type = Lamps


BOARDS = {
    "icebreaker": Board(
        "core", 12_000_000, "icebreaker.pcf", boards.icebreaker, "clk", IcebreakerLamps
    ),
    "ulx3s": Board("monitor", 25_000_000, "ulx3s.lpf", boards.ulx3s, "clk wifi_gpio0"),
    "arty": Board("monitor", 25_000_000, "arty_a7.xdc", boards.arty, "oscillator"),
}


class Rates(NamedTuple):
    clock_hz: int | None = None
    sample_hz: int = FRAME_HZ


def _board(board: Board, settings: Settings, rates: Rates) -> Part:
    clock_hz = board.clock_hz if rates.clock_hz is None else rates.clock_hz
    if clock_hz < (slowest := SLOWEST_HZ[board.top]) or clock_hz % STEP_HZ:
        raise VitalvoteError(
            f"the clock must be a multiple of {STEP_HZ} Hz from {slowest} Hz up, not {clock_hz}"
        )
    pins = {name: flag() for name in (*board.own_pins.split(), "buzzer", "heartbeat", "uart_tx")}
    pins |= {"ads": Chip(), "afe": Chip(), "button": Buttons(), "lamp": board.lamps()}
    design = PARTS[board.top](settings.word_lengths)
    options = {"design": design, "settings": settings, "clock_hz": clock_hz}
    return Part(board.block, pins, {"options": options})


def _check_clock(top: str, clock_hz: int) -> None:
    if not (slowest := SLOWEST_HZ[top]) <= clock_hz <= FASTEST_HZ:
        raise VitalvoteError(f"the clock must be from {slowest} to {FASTEST_HZ} Hz, not {clock_hz}")


def _on_bus(top: str, settings: Settings, rates: Rates) -> Part:
    _check_clock(top, clock_hz := BUS_CLOCK_HZ if rates.clock_hz is None else rates.clock_hz)
    ports = {name: flag() for name in ("aclk", "aresetn", "irq", "heartbeat")}
    ports |= {"s_axi": AxiLite(), "s_axis": AxiStream()}
    ports |= {"alarm": flag()} if top == "core" else {"panel": Signals()}
    options = {"design": PARTS[top](settings.word_lengths), "settings": settings}
    options |= {"clock_hz": clock_hz, "sample_hz": rates.sample_hz}
    return Part(core_axi if top == "core" else monitor_axi, ports, {"options": options})


def _timed(top: str, settings: Settings, rates: Rates) -> Part:
    if rates.clock_hz is not None:
        _check_clock(top, rates.clock_hz)
    inner = PARTS[top](settings.word_lengths)
    return Part(timed, {"io": TimedPorts(inner)}, {"design": inner, **rates._asdict()})


def _resampler(_: Settings, rates: Rates) -> Part:
    sample, frame = (Stream(flag(), flag(), [Sample(), Sample()], PacerMarker()) for _ in range(2))
    ports = {"clock": Clock(), "sample": sample, "frame": frame}
    return Part(resampler, ports, {"plan": Resampling(rates.sample_hz)})


def _tables(settings: Settings, _: Rates) -> Part:
    ports = {"clock": Clock(), "step": flag(), "calibration": Calibration(), "tables": Load()}
    return Part(monitor_tables, ports, {"settings": settings})


def _axi_lite(*_: Any) -> Part:
    ports = {"s_axi": AxiLite(), "request": Request(), "reply": Reply()}
    return Part(axi_lite, {"clock": Clock(), **ports})


def _axi_frames(*_: Any) -> Part:
    bits = {name: flag() for name in ("frame_valid", "frame_ready", "malformed")}
    frame = unsigned(len(STREAMS["core"]) * SAMPLE_BITS)
    return Part(axi_frames, {"clock": Clock(), "s_axis": AxiStream(), "frame": frame, **bits})


def _telemetry(settings: Settings, _: Rates) -> Part:
    wires = PARTS["monitor"](settings.word_lengths).signals() | vars(SensorFaults())
    result = SimpleNamespace(**{name: wires[name] for name in layout("monitor") if name in wires})
    bits = {name: flag() for name in ("step", "done", "tick", "tx")}
    options = {"top": "monitor", "words": settings.word_lengths}
    return Part(telemetry, {"clock": Clock(), **bits, "result": result}, options)


SYSTEMS: dict[str, Callable[[Settings, Rates], Part]] = {
    **{name: partial(_board, board) for name, board in BOARDS.items()},
    **{f"{top}_axi": partial(_on_bus, top) for top in STREAMS},
    "axi_lite": _axi_lite,
    "axi_frames": _axi_frames,
    "telemetry": _telemetry,
    "resampler": _resampler,
    "monitor_tables": _tables,
}
NAMES = (*PARTS, *SYSTEMS)
BARE_TOPS, BUS_TOPS = (*STREAMS, "single"), tuple(f"{top}_axi" for top in STREAMS)
RESAMPLING, CLOCKED = (*BARE_TOPS, *BUS_TOPS, "resampler"), (*STREAMS, *BUS_TOPS, *BOARDS)


def design(name: str, settings: Settings, rates: Rates = Rates()) -> Part:  # noqa: B008
    """Any block or top. Of the settings, only the word lengths shape one of the `PARTS`."""
    if name not in NAMES:
        raise VitalvoteError(f"there is no block {name!r}; the blocks are {', '.join(NAMES)}")
    Resampling(rates.sample_hz)
    if rates.sample_hz != FRAME_HZ and name not in RESAMPLING:
        raise VitalvoteError(f"{name} takes no sample rate; these do: {', '.join(RESAMPLING)}")
    if rates.clock_hz is not None and name not in CLOCKED:
        raise VitalvoteError(f"{name} takes no clock rate; these do: {', '.join(CLOCKED)}")
    if name in SYSTEMS:
        return SYSTEMS[name](settings, rates)
    return PARTS[name](settings.word_lengths) if rates == Rates() else _timed(name, settings, rates)
