"""Values from other devices lapse unless they are renewed."""

from ...golden.spec.inputs import LIFE_TICKS
from ..alarms.ports import Oximetry
from ..arith.compiler import State, variables
from .ports import Measure, Slow

LIVES, PLACES = tuple(LIFE_TICKS.values()), {name: at for at, name in enumerate(LIFE_TICKS)}


class Ageing(State):
    """`slow` and `host` share the given readings, and have valid bits of their own.

    `cuff` is among `slow`, and is also wanted outside the program.
    """

    def __init__(self, slow: Slow, host: Oximetry, cuff: Measure) -> None:
        self.left, self.given = list(LIVES), host  # ticks
        self.slow, self.host = variables(slow), variables(host)
        self.slow.cuff, self.host.spo2, self.host.pi = cuff, host.spo2, host.pi
        self.SLOW = [(PLACES[name], x, vars(self.slow)[name]) for name, x in vars(slow).items()]
        for _, given, fresh in self.SLOW:
            fresh.reading = given.reading

    def begin_frame(self, renewed: int) -> None:
        """The host's values stand as they did at the end of the last frame."""
        self.host.spo2_valid = self.left[PLACES["spo2"]] and self.given.spo2_valid
        self.host.pi_valid = self.left[PLACES["pi"]] and self.given.pi_valid
        rest = renewed
        for n in range(len(LIVES)):
            if not rest:
                break
            if rest & 1:
                self.left[n] = LIVES[n]
            rest >>= 1

    def tick(self) -> None:
        for n in range(len(LIVES)):
            self.left[n] = max(self.left[n] - 1, 0)
        for PLACE, GIVEN, FRESH in self.SLOW:
            FRESH.valid.next = self.left[PLACE] and GIVEN.valid
