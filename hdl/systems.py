"""What converts besides the parts: blocks with pins or a bus, in place of `start` and `done`."""

from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.front_ends import STEP_HZ
from ..golden.spec.network import WIDEST, WITH_NETWORK, load_codes
from ..golden.spec.registers import BUS_CLOCK_HZ, STREAMS
from ..golden.spec.resampling import Resampling
from ..golden.spec.safety import FASTEST_HZ, SLOWEST_HZ, SLOWEST_SIMULATED_HZ
from ..golden.spec.settings import Settings
from ..golden.spec.telemetry import layout
from ..golden.spec.timing import FRAME_HZ
from .alarms.ports import Calibration
from .beats.network import Engine
from .beats.network_program import MULTIPLIERS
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
    single_port: tuple[tuple[str, str], ...] = ()  # the first memory of each name in each block


BOARDS = {
    "icebreaker": Board(
        "core",
        12_000_000,
        "icebreaker.pcf",
        boards.icebreaker,
        "clk",
        IcebreakerLamps,
        # The weights leave too few block RAMs, so these take the three SPRAMs that are spare.
        single_port=(("ecg_front_end", "ram"), ("rate_counter", "ring")),
    ),
    "ulx3s": Board("monitor", 25_000_000, "ulx3s.lpf", boards.ulx3s, "clk wifi_gpio0"),
    "arty": Board("monitor", 25_000_000, "arty_a7.xdc", boards.arty, "oscillator"),
}


class Build(NamedTuple):
    """What shapes a design, besides the settings."""

    clock_hz: int | None = None
    sample_hz: int = FRAME_HZ
    multipliers: int | None = None
    weights: str | None = None  # a file that `make train` wrote


def _part(name: str, settings: Settings, build: Build) -> Part:
    """One of the `PARTS`, with the network that `build` asks for."""
    made = PARTS[name](settings.word_lengths)
    if build.multipliers not in (None, WIDEST, *MULTIPLIERS):
        raise VitalvoteError(f"the network has 1, 2 or 4 multipliers, not {build.multipliers}")
    if "wide" in made.options:
        made.options["wide"] = build.multipliers == WIDEST
    if usual := made.options.get("engine"):
        multipliers = usual.multipliers if build.multipliers is None else build.multipliers
        if name == "monitor" and multipliers == 1:
            raise VitalvoteError("two leads need 2 multipliers or more, to end a frame in time")
        codes = None if build.weights is None else load_codes(build.weights)
        made.options["engine"] = Engine(multipliers, codes)
    return made


def _slowest_hz(top: str, build: Build) -> int:
    return SLOWEST_SIMULATED_HZ[top] if build.multipliers == WIDEST else SLOWEST_HZ


def _board(board: Board, settings: Settings, build: Build) -> Part:
    clock_hz = board.clock_hz if build.clock_hz is None else build.clock_hz
    if clock_hz < (slowest := _slowest_hz(board.top, build)) or clock_hz % STEP_HZ:
        raise VitalvoteError(
            f"the clock must be a multiple of {STEP_HZ} Hz from {slowest} Hz up, not {clock_hz}"
        )
    pins = {name: flag() for name in (*board.own_pins.split(), "buzzer", "heartbeat", "uart_tx")}
    pins |= {"ads": Chip(), "afe": Chip(), "button": Buttons(), "lamp": board.lamps()}
    design = _part(board.top, settings, build)
    options = {"design": design, "settings": settings, "clock_hz": clock_hz}
    return Part(board.block, pins, {"options": options})


def _check_clock(top: str, build: Build, clock_hz: int) -> None:
    if not (slowest := _slowest_hz(top, build)) <= clock_hz <= FASTEST_HZ:
        raise VitalvoteError(f"the clock must be from {slowest} to {FASTEST_HZ} Hz, not {clock_hz}")


def _on_bus(top: str, settings: Settings, build: Build) -> Part:
    _check_clock(top, build, clock_hz := BUS_CLOCK_HZ if build.clock_hz is None else build.clock_hz)
    ports = {name: flag() for name in ("aclk", "aresetn", "irq", "heartbeat")}
    ports |= {"s_axi": AxiLite(), "s_axis": AxiStream()}
    ports |= {"alarm": flag()} if top == "core" else {"panel": Signals()}
    options = {"design": _part(top, settings, build), "settings": settings}
    options |= {"clock_hz": clock_hz, "sample_hz": build.sample_hz}
    return Part(core_axi if top == "core" else monitor_axi, ports, {"options": options})


def _timed(top: str, settings: Settings, build: Build) -> Part:
    if build.clock_hz is not None:
        if top not in STREAMS:
            raise VitalvoteError(f"{top} takes no clock rate, since it has no checks of its own")
        _check_clock(top, build, build.clock_hz)
    inner = _part(top, settings, build)
    return Part(
        timed,
        {"io": TimedPorts(inner)},
        {"design": inner, "clock_hz": build.clock_hz, "sample_hz": build.sample_hz},
    )


def _resampler(_: Settings, build: Build) -> Part:
    sample, frame = (Stream(flag(), flag(), [Sample(), Sample()], PacerMarker()) for _ in range(2))
    ports = {"clock": Clock(), "sample": sample, "frame": frame}
    return Part(resampler, ports, {"plan": Resampling(build.sample_hz)})


def _tables(settings: Settings, _: Build) -> Part:
    ports = {"clock": Clock(), "step": flag(), "calibration": Calibration(), "tables": Load()}
    return Part(monitor_tables, ports, {"settings": settings})


def _axi_lite(*_: Any) -> Part:
    ports = {"s_axi": AxiLite(), "request": Request(), "reply": Reply()}
    return Part(axi_lite, {"clock": Clock(), **ports})


def _axi_frames(*_: Any) -> Part:
    bits = {name: flag() for name in ("frame_valid", "frame_ready", "malformed")}
    frame = unsigned(len(STREAMS["core"]) * SAMPLE_BITS)
    return Part(axi_frames, {"clock": Clock(), "s_axis": AxiStream(), "frame": frame, **bits})


def _telemetry(settings: Settings, _: Build) -> Part:
    wires = PARTS["monitor"](settings.word_lengths).signals() | vars(SensorFaults())
    result = SimpleNamespace(**{name: wires[name] for name in layout("monitor") if name in wires})
    bits = {name: flag() for name in ("step", "frame", "ready", "tick", "tx")}
    options = {"top": "monitor", "words": settings.word_lengths}
    return Part(telemetry, {"clock": Clock(), **bits, "result": result}, options)


SYSTEMS: dict[str, Callable[[Settings, Build], Part]] = {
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
# In words, each member of `Build` that most designs must refuse, and the designs that take it.
SHAPES = {
    "sample_hz": ("sample rate", (*BARE_TOPS, *BUS_TOPS, "resampler")),
    "multipliers": ("number of multipliers", WITH_NETWORK),
    "weights": ("weights", WITH_NETWORK),
}


def design(name: str, settings: Settings, build: Build = Build()) -> Part:  # noqa: B008
    """Any block or top. Of the settings, only the word lengths shape one of the `PARTS`."""
    if name not in NAMES:
        raise VitalvoteError(f"there is no block {name!r}; the blocks are {', '.join(NAMES)}")
    Resampling(build.sample_hz)
    for member, (words, takers) in SHAPES.items():
        if (
            getattr(build, member) not in (Build._field_defaults[member], WIDEST)
            and name not in takers
        ):
            raise VitalvoteError(f"{name} takes no {words}; that is for {', '.join(takers)}")
    if name in SYSTEMS:
        return SYSTEMS[name](settings, build)
    timed_top = name in BARE_TOPS and (build.clock_hz, build.sample_hz) != (None, FRAME_HZ)
    return (_timed if timed_top else _part)(name, settings, build)
