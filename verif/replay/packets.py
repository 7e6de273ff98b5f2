"""Telemetry packets, found in a stream of bytes."""

import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...golden.spec import telemetry as spec
from ...golden.spec.errors import VitalvoteError
from ...golden.spec.layout import placed
from ...golden.spec.timing import TICK_FRAMES
from .columns import Columns

TOPS = {kind: top for top, kind in spec.KINDS.items()}
FRAME_TOPS = {kind: top for top, kind in spec.FRAME_KINDS.items()}


class Packet(NamedTuple):
    """A tick's."""

    top: str
    fields: dict[str, float]  # by port name, in physical units; whole numbers are ints
    skipped: int = 0  # bytes since the last packet that were part of none
    frames: bytes = b""  # the payloads of the tick's frames, from version 4. A lost one is zeros.

    @property
    def waves(self) -> Columns:
        """Each field of `frames`, with a row for each frame."""
        return frame_columns(self.top, self.frames)


def frame_columns(top: str, payloads: bytes) -> Columns:
    layout, columns = spec.FRAME_LAYOUTS[top], {}
    rows = np.frombuffer(payloads, np.uint8).reshape(-1, spec.payload_bytes(layout))
    bits = np.unpackbits(rows, axis=1, bitorder="little")
    for name, low, q in placed(layout):
        codes = bits[:, low : low + q.bits] @ (1 << np.arange(q.bits))
        columns[name] = (codes - q.lowest) % (1 << q.bits) + q.lowest
    return columns


def crc(body: bytes) -> bytes:
    return zlib.crc32(body).to_bytes(spec.CRC_BYTES, "little")


class Decoder:
    """Takes bytes in pieces of any size. After a corrupt packet it tries each later byte."""

    def __init__(self) -> None:
        self.skipped, self._pending = 0, b""
        self._frames: list[bytes] = []
        self._lost_at = 0  # where among them bytes were last skipped

    def feed(self, data: bytes, *, final: bool = False) -> Iterator[Packet]:
        self._pending += data
        while self._pending:
            size = self._claimed_size()
            if size > len(self._pending) and not final:
                return
            whole = self._pending[:size]
            if 0 < size == len(whole) and whole.endswith(crc(whole[: -spec.CRC_BYTES])):
                self._pending = self._pending[size:]
                yield from self._take(whole)
            else:
                found = self._pending.find(spec.SYNC[0], 1)
                rubbish = found if found > 0 else len(self._pending)
                self.skipped, self._pending = self.skipped + rubbish, self._pending[rubbish:]
                self._lost_at = len(self._frames)

    def _claimed_size(self) -> int:
        """Of the packet at the front: zero if there is none, and the least if not yet known."""
        head = self._pending[: spec.HEADER_BYTES]
        if not spec.SYNC.startswith(head[: len(spec.SYNC)]):
            return 0
        if len(head) < spec.HEADER_BYTES:
            return spec.HEADER_BYTES + spec.CRC_BYTES
        *_, version, kind, length = head
        layout = spec.LAYOUTS.get((version, kind))
        if layout and spec.payload_bytes(layout) != length:
            return 0
        return spec.HEADER_BYTES + length + spec.CRC_BYTES

    def _take(self, whole: bytes) -> Iterator[Packet]:
        """A tick's packet also has the first frame of the next tick."""
        *_, version, kind, _ = whole[: spec.HEADER_BYTES]
        payload = whole[spec.HEADER_BYTES : -spec.CRC_BYTES]
        if (version, kind) not in spec.LAYOUTS:
            raise VitalvoteError(
                f"a packet has version {version} and kind {kind}, which need a newer vitalvote"
            )
        if kind in FRAME_TOPS:
            self._frames.append(payload)
            del self._frames[:-TICK_FRAMES]
            return
        top, frames, at = TOPS[kind], self._frames, self._lost_at
        size = spec.payload_bytes(spec.FRAME_LAYOUTS[top]) * (version >= spec.WAVES_FROM)
        frames = [frame for frame in frames if len(frame) == size]
        frames[at:at] = [bytes(size)] * (TICK_FRAMES - len(frames))
        packet = Packet(top, _fields(version, kind, payload), self.skipped, b"".join(frames))
        self.skipped, self._frames, self._lost_at = 0, [payload[:size]], 0
        yield packet


def _fields(version: int, kind: int, payload: bytes) -> dict[str, float]:
    word, layout, fields = int.from_bytes(payload, "little"), spec.LAYOUTS[version, kind], {}
    for name, low, q in placed(layout):
        code = ((word >> low) - q.lowest) % (1 << q.bits) + q.lowest
        fields[name] = code * q.lsb if q.frac else code
    for mask, upper in spec.UPPER_BITS.items():
        if upper in fields:
            fields[mask] += fields.pop(upper) * 2 ** layout[mask].bits
    return fields
