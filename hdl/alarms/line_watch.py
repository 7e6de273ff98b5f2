"""What the level of the arterial pressure says, whether or not it has pulses."""

from ...golden.spec import pressures as spec
from ...golden.spec.monitor import PRESSURE
from ...golden.spec.sources import STALE_TICKS
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..ports import Limit, Sample
from ..signals import Bit
from .ports import Line

UNREAD = 1 << 24  # beyond any sample
OPEN, FLUSH = map(PRESSURE.code, (spec.OPEN_MMHG, spec.FLUSH_MMHG))


@calculated("line_watch")
class LineWatch(State):
    """One frame. `line` changes on one with `tick` high. `low_mmhg` is the systolic limit."""

    def __init__(self) -> None:
        self.highest, self.lowest, self.used = -UNREAD, UNREAD, False  # of this tick's samples
        self.low, self.unflushed = STALE_TICKS, spec.FLUSH_TICKS

    def step(self, tick: Bit, sample: Sample, low_mmhg: Limit, line: Line) -> None:
        if sample.valid:
            self.highest = max(sample.value, self.highest)
            self.lowest = min(sample.value, self.lowest)
        if not tick:
            return
        LEAST, MOST = spec.LIFE_MMHG
        life = min(max(low_mmhg * spec.LIFE_EIGHTHS >> 3, LEAST), MOST) << PRESSURE.frac
        read = self.lowest != UNREAD
        connected = self.highest >= OPEN
        self.unflushed = 0 if self.highest >= FLUSH else min(self.unflushed + 1, spec.FLUSH_TICKS)
        if self.highest >= life:
            self.low = 0
            self.used = True
        else:
            self.low = min(self.low + 1, STALE_TICKS) if connected else STALE_TICKS
        self.used = self.used and read
        line.open.next = self.used and not connected
        line.filled.next = read and self.lowest >= life
        line.pressed.next = self.low < spec.LIFELESS_TICKS
        line.lifeless.next = connected and not line.pressed
        lately = self.low >= spec.COLLAPSE_TICKS and self.low != STALE_TICKS
        line.collapsed.next = lately and self.unflushed == spec.FLUSH_TICKS
        self.highest = -UNREAD
        self.lowest = UNREAD
