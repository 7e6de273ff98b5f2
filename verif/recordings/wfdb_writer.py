"""A part of a WFDB record, as a record of its own.

The `wfdb` package refuses to write much that PhysioNet publishes: negative gains, repeated names.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from .wfdb_header import Header
from .wfdb_record import read_wfdb


def write_excerpt(
    source: Path, header: Header, target: Path, names: Mapping[int, str], frames: slice
) -> None:
    """Those frames of the signals with these numbers, under these names. No value changes.

    A negative gain changes its sign, and so do its counts.
    """
    signals = read_wfdb(source).signals
    first, end, _ = frames.indices(len(signals[0].values) // header.channels[0].per_frame)
    if first >= end or (frames.start and end < frames.stop):
        raise ValueError("it is too short")
    columns, scales = [], []
    for at in names:
        channel, gain = header.channels[at], signals[at].gain
        baseline = channel.baseline if gain > 0 else -channel.baseline
        values = signals[at].values[first * channel.per_frame : end * channel.per_frame]
        columns.append(np.round(values * abs(gain) + baseline).reshape(-1, channel.per_frame))
        unit = f"/{channel.unit}" * bool(channel.unit)
        scales.append(f"{abs(gain) if channel.gain else 0!r}({baseline}){unit}")
    bits = 32 if any((np.abs(column) >= 2**15).any() for column in columns) else 16
    missing = -(2 ** (bits - 1))
    columns = [np.nan_to_num(column, nan=missing).astype(f"<i{bits // 8}") for column in columns]
    lines = [f"{target.name} {len(names)} {header.fs:.12g} {end - first}"]
    for name, counts, scale in zip(names.values(), columns, scales, strict=True):
        storage = f"{bits}x{counts.shape[1]}".removesuffix("x1")
        checksum = counts.sum(dtype=np.int16)  # it wraps
        lines.append(
            f"{target.name}.dat {storage} {scale} {bits} 0 {counts[0, 0]} {checksum} 0 {name}"
        )
    lines += [f"# {comment}" for comment in header.comments]
    Path(f"{target}.dat").write_bytes(np.hstack(columns).tobytes())
    Path(f"{target}.hea").write_text("\n".join(lines) + "\n", "utf-8")
