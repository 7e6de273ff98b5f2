"""Telemetry packets: made from a replay's outputs, and found again in a stream of bytes."""

import zlib
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...golden.spec import telemetry as spec
from ...golden.spec.errors import VitalvoteError
from ...golden.spec.layout import placed

TOPS = {kind: top for top, kind in spec.KINDS.items()}


class Packet(NamedTuple):
    top: str
    fields: dict[str, float]  # by port name, in physical units; whole numbers are ints
    skipped: int = 0  # bytes since the last packet that were part of none


def capture(ticks: Mapping[str, ArrayLike]) -> bytes:
    """What a board sends while its `core` or `monitor` gives `Outputs.ticks`."""
    top = "monitor" if "alarms_kept" in ticks else "core"
    length = np.size(ticks["vote_valid"])
    board: dict[str, ArrayLike] = dict.fromkeys(spec.FRONT_END_FLAGS, 0)
    given = {"ticks": np.arange(1, length + 1), **board, **ticks}
    payloads = np.zeros(length, object)
    for name, low, q in placed(spec.layout(top)):
        values = np.asarray(given[name])
        if values.dtype.kind == "f" or q.frac:  # a float would not hold a whole mask
            values = np.floor(np.nan_to_num(values) / q.lsb).astype(np.int64)
        payloads += values.astype(object) % (1 << q.bits) << low
    header = spec.header(top)
    bodies = (header + payload.to_bytes(header[-1], "little") for payload in payloads)
    return b"".join(body + _crc(body) for body in bodies)


def _crc(body: bytes) -> bytes:
    return zlib.crc32(body).to_bytes(spec.CRC_BYTES, "little")


class Decoder:
    """Takes bytes in pieces of any size. After a corrupt packet it tries each later byte."""

    def __init__(self) -> None:
        self.skipped = 0
        self._pending = b""

    def feed(self, data: bytes, *, final: bool = False) -> Iterator[Packet]:
        self._pending += data
        while self._pending:
            size = self._claimed_size()
            if size > len(self._pending) and not final:
                return
            whole = self._pending[:size]
            if 0 < size == len(whole) and whole.endswith(_crc(whole[: -spec.CRC_BYTES])):
                skipped, self.skipped, self._pending = self.skipped, 0, self._pending[size:]
                yield _unpack(whole, skipped)
            else:
                found = self._pending.find(spec.SYNC[0], 1)
                rubbish = found if found > 0 else len(self._pending)
                self.skipped, self._pending = self.skipped + rubbish, self._pending[rubbish:]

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


def _unpack(whole: bytes, skipped: int) -> Packet:
    *_, version, kind, _ = whole[: spec.HEADER_BYTES]
    if (version, kind) not in spec.LAYOUTS:
        raise VitalvoteError(
            f"a packet has version {version} and kind {kind}, which need a newer vitalvote"
        )
    payload, fields = int.from_bytes(whole[spec.HEADER_BYTES : -spec.CRC_BYTES], "little"), {}
    for name, low, q in placed(spec.LAYOUTS[version, kind]):
        code = ((payload >> low) - q.lowest) % (1 << q.bits) + q.lowest
        fields[name] = code * q.lsb if q.frac else code
    for mask, upper in spec.UPPER_BITS.items():
        if upper in fields:
            fields[mask] += fields.pop(upper) * 2 ** spec.LAYOUTS[version, kind][mask].bits
    return Packet(TOPS[kind], fields, skipped)
