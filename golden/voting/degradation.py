"""Which channels are in service: both schemes of Lakkamraju et al. (2021), Table 2."""

from typing import NamedTuple

from ..spec import voting as spec
from ..spec.codes import Mode


class Service(NamedTuple):
    mode: int
    a: bool
    b: bool


SAFE = Service(Mode.SAFE, False, False)
A_ALONE = Service(Mode.ONE_OF_ONE, True, False)
B_ALONE = Service(Mode.ONE_OF_ONE, False, True)
EITHER = Service(Mode.ONE_OF_TWO, True, True)
BOTH = Service(Mode.TWO_OF_TWO, True, True)


class Degradation:
    def __init__(self) -> None:
        self.service = SAFE
        self.good_a = self.good_b = self.well_ticks = 0  # ticks in a row, before this one

    def step(
        self, bad_a: bool, bad_b: bool, related: bool, fault: bool, high_safety: bool
    ) -> Service:
        now = after = self.service
        fit_a = not bad_a and self.good_a >= spec.SETTLE_TICKS
        fit_b = not bad_b and self.good_b >= spec.SETTLE_TICKS
        pair = related and not (bad_a or bad_b)
        well = pair and not (fault and now == EITHER)
        paired = EITHER if high_safety else BOTH

        if now == BOTH and high_safety:
            after = EITHER if fault or bad_a or bad_b else BOTH
        elif (now.a and bad_a) or (now.b and bad_b):
            keep_a, keep_b = (now.a and not bad_a) or fit_a, (now.b and not bad_b) or fit_b
            after = A_ALONE if keep_a else B_ALONE if keep_b else SAFE
        elif now == SAFE:
            if pair and (fit_a or fit_b):
                after = paired
            else:
                after = A_ALONE if fit_a and bad_b else B_ALONE if fit_b and bad_a else SAFE
        elif well and self.well_ticks >= spec.RECOVER_TICKS - 1:
            after = paired if now.mode == Mode.ONE_OF_ONE else BOTH

        self.well_ticks = self.well_ticks + 1 if well and after == now else 0
        self.good_a = 0 if bad_a else self.good_a + 1
        self.good_b = 0 if bad_b else self.good_b + 1
        self.service = after
        return after
