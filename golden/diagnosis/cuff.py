"""Whether a cuff's reading still says anything of the pressure."""

from ..spec.vitals import CUFF_TICKS
from ..voting.vital_voter import PortBounds
from .measure import Measure


class Cuff:
    """A reading is new when it changes: a host may repeat an old one for as long as it likes."""

    def __init__(self) -> None:
        self.last, self.age, self.overtaken = Measure(), 0, False

    def step(self, line: Measure, cuff: Measure, bounds: PortBounds, arrest: bool) -> bool:
        """Beside a line that is within its limits, a recent reading counts if it agrees or alarms.

        With no line, one that reassures is void once the line has left it or the heart has stopped.
        """
        new = cuff.valid and cuff != self.last
        self.last, self.age = cuff, 0 if new else self.age + 1
        differs = line.valid and abs(line.reading - cuff.reading) > bounds.tolerance
        self.overtaken = differs or (not new and (self.overtaken or arrest))
        line_normal, cuff_normal = (bounds.low < x.reading < bounds.high for x in (line, cuff))
        if not line.valid:
            return bool(cuff.valid and not (self.overtaken and cuff_normal))
        recent = cuff.valid and self.age < CUFF_TICKS
        return bool(recent and line_normal and not (differs and cuff_normal))
