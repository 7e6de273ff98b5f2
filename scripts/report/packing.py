"""Arrays, made small enough to put in a page. report.js unpacks them."""

import base64
import zlib
from collections.abc import Iterable
from typing import Any, TextIO

import numpy as np
from numpy.typing import ArrayLike

from ...golden.spec.formats import SAMPLE, Floats
from ...golden.spec.monitor import PRESSURE
from ...golden.spec.timing import FRAME_HZ
from ...verif.recordings.framing import PPG_SWING, Trace
from ...verif.recordings.recording import Kind

PIECE_S = 128  # of a waveform; the page unpacks those that are in view
PIECE = PIECE_S * FRAME_HZ
MOST_PIECES = 26 * 3600 // PIECE_S
LEVELS = 200  # in a signal's usual swing, or about one for each pixel
# For each kind: the frames from one sample to the next, the unit, and the counts in it.
FORMS = {Kind.ECG: (1, "mV", 1000), Kind.ABP: (2, "mmHg", 1 / PRESSURE.lsb), Kind.RESP: (10, "", 1)}
PULSE_FORM = (2, "", 1)


def packed(values: ArrayLike, dtype: str = "<f4") -> str:
    """Four-byte values, with each byte of them in a run of its own, deflated."""
    planes = np.asarray(values, dtype).view(np.uint8).reshape(-1, 4).T
    return base64.b64encode(zlib.compress(planes.tobytes(), 4)).decode()


def kept_pieces(frames: int, wanted_s: Iterable[float]) -> set[int]:
    """All of them; or of a very long recording, first those about the times that are wanted."""
    count = -(-frames // PIECE)
    near = [int((time_s + shift) // PIECE_S) for time_s in wanted_s for shift in (-20, 40)]
    ranked = dict.fromkeys(piece for piece in [*near, *range(count)] if 0 <= piece < count)
    return set(list(ranked)[:MOST_PIECES])


def write_wave(
    page: TextIO, port: str, trace: Trace, frames: int, kept: set[int]
) -> dict[str, Any]:
    """Writes an element for each piece. Gives what the page needs besides, with the outline."""
    stride, unit, counts = FORMS.get(trace.kind, PULSE_FORM)
    lows, highs = [], []
    for piece, first in enumerate(range(0, frames, PIECE)):
        given = trace.values[first : min(first + PIECE, frames)]
        values = np.full(PIECE, np.nan)
        values[: len(given)] = np.clip(given, SAMPLE.lowest, SAMPLE.highest)
        seconds = values.reshape(-1, FRAME_HZ)
        low, high = np.fmin.reduce(seconds, axis=1), np.fmax.reduce(seconds, axis=1)
        swings = (high - low)[high > low]
        step = max(round(np.median(swings) / LEVELS), 1) if len(swings) else 1
        lows.append(np.round(low / step) * step)
        highs.append(np.round(high / step) * step)
        if piece in kept:
            data = packed(_differences(values[::stride] / step), "<u4")
            page.write(f'<script type="text/plain" id="{port}-{piece}">{step} {data}</script>\n')
    outline = {"low": packed(np.concatenate(lows)), "high": packed(np.concatenate(highs))}
    return outline | {
        "port": port,
        "name": trace.name,
        "hz": FRAME_HZ / stride,
        "unit": unit,
        "counts": counts,
        "least": 20 if unit == "mmHg" else PPG_SWING / 4,  # swing that may fill a strip's row
    }


def _differences(values: Floats) -> np.ndarray:
    """Zero is a missing sample. 1, 2, 3, 4, … are steps of 0, -1, 1, -2, …."""
    present, codes = np.isfinite(values), np.zeros(len(values), np.int64)
    steps = np.diff(np.round(values[present]).astype(np.int64), prepend=0)
    codes[present] = 1 + np.where(steps < 0, -2 * steps - 1, 2 * steps)
    return codes
