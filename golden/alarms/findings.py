"""What the blocks that work once a tick pass to each other."""

from typing import NamedTuple

from ..beats.beat_tally import Tally
from .arrhythmia import Rhythms


class Lead(NamedTuple):
    tally: Tally
    rhythms: Rhythms
    level: int
    vt: float  # the network's logits
    vf: float
    sustained: bool  # a VT has lasted, and no normal or slow beat has ended it


Pulses = tuple[Tally, Tally, Tally]  # ppg1, ppg2 and abp


class Verdicts(NamedTuple):
    """For each claim, a Reason and its witness."""

    asystole: int = 0
    vfib: int = 0
    vtach: int = 0
    brady: int = 0
    tachy: int = 0
    low: int = 0
    high: int = 0
    pvc: int = 0
    missed: int = 0
    irregular: int = 0
    pvc_rate: int = 0
