"""What the vote of `monitor` gives in one tick."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from .voter import Vote


class Voted(NamedTuple):
    a: Reading  # what each voted source alone shows
    b: Reading
    vote: Vote
    deficit: bool
    paired: int  # a mask of the sources whose beats the matcher has paired
