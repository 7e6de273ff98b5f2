"""What the level of the arterial pressure says, whether or not it has pulses."""

from typing import NamedTuple

import numpy as np

from ..beats.intake import Samples
from ..spec import pressures as spec
from ..spec.monitor import PRESSURE
from ..spec.sources import STALE_TICKS
from ..spec.timing import TICK_FRAMES


class Line(NamedTuple):
    pressed: bool = False  # it is at a pressure that life needs
    lifeless: bool = False  # it is connected to the patient, and is not
    collapsed: bool = False  # and it fell there a moment ago, with no flush before
    open: bool = False  # it has been at such a pressure, and now reads that of the air
    filled: bool = False  # it is at the pressure of life between beats too, unlike compressions


def life_mmhg(low_mmhg: int) -> int:
    return min(max(low_mmhg * spec.LIFE_EIGHTHS >> 3, spec.LIFE_MMHG[0]), spec.LIFE_MMHG[1])


def line_watch(samples: Samples, low_mmhg: int) -> list[Line]:
    """A row a tick, from the range of pressure in it. `low_mmhg` is the systolic limit."""
    mmhg = np.where(samples.valid, np.floor(samples.value * PRESSURE.lsb), 0)
    life, low, unflushed, rows = life_mmhg(low_mmhg), STALE_TICKS, spec.FLUSH_TICKS, []
    columns = (
        x[: len(x) // TICK_FRAMES * TICK_FRAMES].reshape(-1, TICK_FRAMES).max(axis=1).tolist()
        for x in (mmhg, samples.valid, samples.valid & (mmhg < life))
    )
    used = False
    for top, read, dipped in zip(*columns, strict=True):
        used = top >= life or (used and bool(read))
        unflushed = 0 if top >= spec.FLUSH_MMHG else unflushed + 1
        low = 0 if top >= life else STALE_TICKS if top < spec.OPEN_MMHG else low + 1
        pressed = low < spec.LIFELESS_TICKS
        collapsed = spec.COLLAPSE_TICKS <= low < STALE_TICKS and unflushed >= spec.FLUSH_TICKS
        rows.append(
            Line(
                pressed,
                not pressed and top >= spec.OPEN_MMHG,
                collapsed,
                used and top < spec.OPEN_MMHG,
                read and not dipped,
            )
        )
    return rows
