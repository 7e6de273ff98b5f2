"""The bytes that a board would send during a replay."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ...golden.spec import telemetry as spec
from ...golden.spec.layout import Fields, placed
from ...golden.spec.timing import TICK_FRAMES
from .packets import crc


class Sender:
    """A packet has the inputs of one frame, and the outputs of the frame before it."""

    def __init__(self, top: str) -> None:
        self.top, self.frames = top, 0
        self._outputs: dict[str, ArrayLike] = {}  # of the last frame
        self._due: list[bytes] = []  # the fields of ticks, until they are sent

    def feed(self, frames: Mapping[str, ArrayLike], ticks: Mapping[str, ArrayLike]) -> bytes:
        """Ports in physical units, by frame and by tick. One that is left out is zero."""
        layout, length = spec.FRAME_LAYOUTS[self.top], max(map(np.size, frames.values()))
        given = {name: np.broadcast_to(frames.get(name, 0), length) for name in layout}
        for name in given.keys() & spec.FRAME_OUTPUTS:
            late = np.r_[self._outputs.get(name, 0), given[name]]
            given[name], self._outputs[name] = late[:-1], late[-1]
        count, first = np.size(ticks.get("vote_valid", ())), self.frames // TICK_FRAMES + 1
        numbered = {"ticks": first + np.arange(count), **ticks}
        size = spec.payload_bytes(layout)
        self._due += (whole[size:] for whole in _payloads(spec.layout(self.top), numbered, count))
        sent, headers = list[bytes](), (spec.frame_header(self.top), spec.header(self.top))
        for frame, payload in enumerate(_payloads(layout, given, length), self.frames):
            tick = frame > 0 and frame % TICK_FRAMES == 0
            body = headers[tick] + payload + (self._due.pop(0) if tick else b"")
            sent += body, crc(body)
        self.frames += length
        return b"".join(sent)

    def close(self) -> bytes:
        """The last tick's packet goes with one more frame, which has no samples."""
        return self.feed({"pacer_pulse": [0]}, {}) if self._due else b""


def _payloads(layout: Fields, ports: Mapping[str, ArrayLike], length: int) -> list[bytes]:
    bits = np.zeros((length, layout.bits), np.uint8)
    for name, low, q in placed(layout):
        values = np.asarray(ports.get(name, 0))
        if values.dtype.kind == "f" or q.frac:  # a float would not hold a whole mask
            values = np.floor(np.nan_to_num(values) / q.lsb)
        bits[:, low : low + q.bits] = values.astype(np.int64)[..., None] >> np.arange(q.bits) & 1
    return list(map(bytes, np.packbits(bits, axis=1, bitorder="little")))
