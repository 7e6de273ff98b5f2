"""A capture of a board's telemetry: what its design was given, and what it gave."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...golden.spec import telemetry as spec
from ...golden.spec.errors import VitalvoteError
from ...golden.spec.timing import FRAME_HZ, TICK_HZ
from ..replay.packets import Decoder, Packet, frame_columns
from .recording import Board, Kind, Recording, Signal, check_length, notice
from .series import BLOCK, Spool

SIGNALS = {  # by port. The first two are the voted ones.
    "core": {"ecg": ("ECG", Kind.ECG), "ppg": ("PPG", Kind.PPG)},
    "monitor": {"ecg1": ("ECG", Kind.ECG), "ppg1": ("PPG", Kind.PPG), "red": ("RED", Kind.RED)}
    | {"infrared": ("IR", Kind.INFRARED), "resp": ("RESP", Kind.RESP)},
}
MARKS = ("pacer_pulse", "acknowledge", "pause")
SAMPLED_BYTES = 1 << 14  # more than lie between two ticks


def is_capture(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        start = file.read(SAMPLED_BYTES)
        return spec.SYNC in start and any(Decoder().feed(start, final=True))
    return False


def _packets(path: Path) -> Iterator[Packet]:
    decoder = Decoder()
    with path.open("rb") as file:
        while chunk := file.read(4096):
            yield from decoder.feed(chunk)
    yield from decoder.feed(b"", final=True)


def read_capture(path: Path) -> Recording:
    """From the board's last reset, if it has one. The frames of a lost packet are missing."""
    ticks, payloads, top = defaultdict[str, list[float]](list), bytearray(), ""
    for packet in _packets(path):
        if not packet.frames:
            raise VitalvoteError(
                f"{path} is telemetry of a version that has no waves; `vitalvote watch` shows it"
            )
        lost = packet.fields["ticks"] - ticks["ticks"][-1] - 1 if top == packet.top else -1
        if lost < 0:
            if top:
                notice(f"{path}: the board was reset; what came before that is left out")
            ticks, payloads, top = defaultdict(list), bytearray(), packet.top
        check_length(path, (len(ticks["ticks"]) + lost) / TICK_HZ)
        payloads += bytes(max(int(lost), 0) * len(packet.frames)) + packet.frames
        for name, value in packet.fields.items():
            ticks[name].append(value)
    spools, valid = defaultdict[str, Spool](Spool), set()
    size = spec.payload_bytes(spec.FRAME_LAYOUTS[top]) * BLOCK
    for first in range(0, len(payloads), size):
        frames = frame_columns(top, bytes(payloads[first : first + size]))
        for port in SIGNALS[top]:
            spools[port].write(np.where(frames[f"{port}_valid"], frames[f"{port}_value"], np.nan))
            valid |= {port} if frames[f"{port}_valid"].any() else set()
        for mark in frames.keys() & MARKS:
            spools[mark].write(frames[mark].astype(float))
    signals = (
        Signal(name, spools[port].values(), FRAME_HZ, declared=kind, exact=True)
        for at, (port, (name, kind)) in enumerate(SIGNALS[top].items())
        if at < 2 or port in valid
    )
    marks = {name: spools[name].values() for name in spools.keys() & MARKS}
    board = Board(top, {name: np.array(values) for name, values in ticks.items()}, marks)
    return Recording(path.stem, tuple(signals), board=board)
