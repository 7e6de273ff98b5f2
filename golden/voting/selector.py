"""The rate that is shown, if any, and the anchor that follows it."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from .agreement import Anchor, Match
from .degradation import Service


class Shown(NamedTuple):
    bpm: float = 0.0
    valid: bool = False


class Selector:
    def __init__(self) -> None:
        self.anchor = Anchor()

    def step(
        self,
        a: Reading,
        b: Reading,
        match: Match,
        service: Service,
        bad_a: bool,
        bad_b: bool,
        withheld: bool,
    ) -> Shown:
        # A channel speaks if the other bears it out, or has been found bad. Out of service, the
        # other may also be overruled by the anchor.
        use_a = service.a and not bad_a
        use_b = service.b and not bad_b
        use_a = use_a and (match.related or bad_b or (match.near_a and not service.b))
        use_b = use_b and (match.related or bad_a or (match.near_b and not service.a))
        if use_a and use_b and not match.close and match.near_a != match.near_b:
            use_a, use_b = match.near_a, match.near_b
        if withheld or not (use_a or use_b):
            return Shown()
        bpm = ((a if use_a else b).bpm + (b if use_b else a).bpm) / 2

        # Only two channels can move the anchor far. One alone can only lead it along.
        if use_a and use_b:
            trusted = match.close and a.steady and b.steady
        else:
            alone, near = (a, match.near_a) if use_a else (b, match.near_b)
            trusted = near and alone.steady and not alone.erratic
        if trusted:
            self.anchor = Anchor(bpm, True)
        return Shown(bpm, True)
