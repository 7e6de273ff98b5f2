"""The built-in test: the evidence against one channel. Both channels get the same test."""

from ..beats.rate_counter import Reading
from ..spec.codes import Evidence


class ChannelEvidence:
    def __init__(self) -> None:
        self.strayed = self.unproven = False

    def step(
        self,
        own: Reading,
        other: Reading,
        *,
        related: bool,
        own_near: bool,
        other_near: bool,
        anchored: bool,
    ) -> int:
        suspect = anchored and not (related or own_near or own.faults)
        # Straying is remembered, so that the loss of the good channel does not clear the bad one.
        self.strayed = suspect and (self.strayed or (other_near and not other.faults))
        self.unproven = bool(own.faults & Evidence.ARITHMETIC) or (self.unproven and not related)
        return (
            (own.faults | Evidence.ARITHMETIC * self.unproven)
            + Evidence.ERRATIC * (suspect and own.erratic)
            + Evidence.STRAYED * self.strayed
        )
