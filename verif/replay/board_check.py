"""What a board sent, against what the simulation gives from the same samples."""

from typing import Any

import numpy as np

from ...golden.spec import telemetry as spec
from ...golden.spec.timing import TICK_HZ
from ..recordings.recording import Board
from .columns import Columns


class BoardCheck:
    """It is shown every tick of the replay, a chunk at a time."""

    def __init__(self, board: Board) -> None:
        self.board, self.done, self.fields = board, 0, set[str]()
        self.places = board.sent["ticks"] - board.sent["ticks"][0]
        self.differs = np.zeros(len(self.places), bool)

    def add(self, ticks: Columns) -> None:
        count = len(ticks["vote_valid"])
        rows = slice(*np.searchsorted(self.places, (self.done, self.done + count)))
        for name, q in spec.layout(self.board.top).items():
            if name in ticks and name not in spec.FRAME_LAYOUTS[self.board.top]:
                ours = ticks[name][self.places[rows] - self.done]
                wrong = (ours // q.lsb * q.lsb if q.frac else ours) != self.board.sent[name][rows]
                self.differs[rows] |= wrong
                self.fields |= {name} if wrong.any() else set()
        self.done += count

    def summary(self) -> dict[str, Any]:
        first = (self.places[self.differs.argmax()] + 1) / TICK_HZ if self.differs.any() else None
        return {
            "packets": len(self.places),
            "lost": int(self.places[-1] + 1 - len(self.places)),
            "from_reset": bool(self.board.sent["ticks"][0] == 1),
            "differing": int(self.differs.sum()),
            "first_differing_s": first,
            "fields": sorted(self.fields),
        }


def verdict(summary: dict[str, Any]) -> str:
    if not summary["differing"]:
        return f"All {summary['packets']} of the board's packets match the simulation."
    cause = "Give the --config that the board was built with."
    if summary["lost"] or not summary["from_reset"]:
        cause = "The capture must be whole, from a reset: press that button once `watch` has begun."
    return (
        f"{summary['differing']} of the board's {summary['packets']} packets differ from the "
        f"simulation, from {summary['first_differing_s']:g} s, in "
        f"{', '.join(summary['fields'][:6])}. {cause}"
    )
