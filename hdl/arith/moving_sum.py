"""A moving sum: an integrator that may wrap, and then a comb.

In this order the sum is rebuilt from each window, so an upset is gone once the window has passed.
With the comb first, it would stay in the integrator for ever.
"""

from myhdl import block

from ...golden.spec.formats import Q
from ..part import part
from ..signals import Bit, Clock, Instances, Wire
from .compiler import State
from .instructions import Size
from .processor import processor


class MovingSum(State):
    def __init__(self, length: int) -> None:
        self.LAST, self.line = length - 1, [0] * length
        self.running = self.total = self.slot = 0

    def add(self, x: int) -> None:
        self.slot = self.slot - 1 if self.slot else self.LAST
        self.running += x
        self.total = self.running - self.line[self.slot]
        self.line[self.slot] = self.running


@part(x=Q(True, 16), total=Q(True, 20), length=12, wide=False)
@block
def moving_sum(
    clock: Clock,
    start: Bit,
    x: Wire,
    done: Bit,
    total: Wire,
    corrupt: Bit,
    *,
    length: int,
    wide: bool = False,
) -> Instances:
    """The exact sum of the last `length` values of signed `x`, which `total` must hold."""
    own = MovingSum(length)

    def step() -> None:
        own.add(x)
        total.next = own.total

    return (
        processor(clock, start, done, corrupt, programs=[step], size=Size(len(total)), wide=wide),
    )
