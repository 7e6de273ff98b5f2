"""What converts besides the parts: blocks with pins or a bus, in place of `start` and `done`."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.front_ends import STEP_HZ
from ..golden.spec.settings import Settings
from .io.ports import Buttons, Chip, Lamps
from .part import Part
from .parts import PARTS
from .signals import flag
from .tops import boards


class Board(NamedTuple):
    top: str
    clock_hz: int  # of the logic
    constraints: str  # a file in constraints/
    block: Callable[..., Any]
    own_pins: str


BOARDS = {
    "icebreaker": Board("core", 12_000_000, "icebreaker.pcf", boards.board, "clk"),
    "ulx3s": Board("monitor", 25_000_000, "ulx3s.lpf", boards.ulx3s, "clk wifi_gpio0"),
    "arty": Board("monitor", 25_000_000, "arty_a7.xdc", boards.arty, "oscillator"),
}
# At these, the longest frame fits in 4 ms, and a chip's answer gets through its synchroniser.
SLOWEST_HZ = {"core": 500_000, "monitor": 1_000_000}


def _board(board: Board, settings: Settings, clock_hz: int | None) -> Part:
    clock_hz, slowest = board.clock_hz if clock_hz is None else clock_hz, SLOWEST_HZ[board.top]
    if clock_hz < slowest or clock_hz % STEP_HZ:
        raise VitalvoteError(
            f"the clock must be a multiple of {STEP_HZ} Hz from {slowest} Hz up, not {clock_hz}"
        )
    pins = {name: flag() for name in (*board.own_pins.split(), "buzzer", "heartbeat", "uart_tx")}
    pins |= {"ads": Chip(), "afe": Chip(), "button": Buttons(), "lamp": Lamps()}
    design = PARTS[board.top](settings.word_lengths)
    options = {"design": design, "settings": settings, "clock_hz": clock_hz}
    return Part(board.block, pins, {"options": options})


SYSTEMS: dict[str, Callable[[Settings, int | None], Part]] = {
    name: partial(_board, board) for name, board in BOARDS.items()
}
NAMES = (*PARTS, *SYSTEMS)


def design(name: str, settings: Settings, clock_hz: int | None = None) -> Part:
    """Any block or top. Of the settings, only the word lengths shape one of the `PARTS`."""
    if name in SYSTEMS:
        return SYSTEMS[name](settings, clock_hz)
    if name not in PARTS:
        raise VitalvoteError(f"there is no block {name!r}; the blocks are {', '.join(NAMES)}")
    return PARTS[name](settings.word_lengths)
