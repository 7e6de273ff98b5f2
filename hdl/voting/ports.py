"""Groups of ports of the blocks that compare an ECG and a pulse beat by beat."""

from ...golden.spec.voting import LONGEST
from ..signals import counter, flag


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


class Context:
    def __init__(self) -> None:
        self.possible = flag()
        self.backed = flag()
