"""Groups of ports of the blocks that compare two channels beat by beat."""

from ...golden.spec.beats import INTERVAL_BITS
from ...golden.spec.voting import LONGEST
from ..signals import counter, flag, unsigned


class Cycle:
    """From one complex that has a pulse to the next. The rest mean something only if `whole`."""

    def __init__(self) -> None:
        self.missed = flag()
        self.whole = flag()
        self.extras = counter(2)
        self.length = counter(LONGEST)
        self.short = counter(LONGEST)
        self.alike = flag()
        self.strange = flag()


class Tracing:
    def __init__(self) -> None:
        self.pulseless = flag()
        self.untraced = flag()
        self.in_step = flag()


class Context:
    def __init__(self) -> None:
        self.possible = flag()
        self.backed = flag()


class Marks:
    """What one lead's channel says in each frame."""

    def __init__(self) -> None:
        self.peak = flag()  # its detector has judged a peak, whether or not that was a beat
        self.found = flag()
        self.late = unsigned(INTERVAL_BITS)
        self.shape = unsigned(2)
        self.rated = flag()  # it has a rate


class LeadTracing:
    def __init__(self) -> None:
        self.first_borne_out = flag()
        self.second_borne_out = flag()
        self.unequal = flag()  # lately one lead counted a complex that the other did not
