"""WFDB headers as they are published, which is more loosely than the `wfdb` package reads them."""

import re
from dataclasses import dataclass
from datetime import datetime
from itertools import takewhile
from pathlib import Path, PurePosixPath

from ...golden.spec.text import decoded
from .recording import tidy_name
from .start import start_in

USUAL_HZ, USUAL_GAIN = 250.0, 200.0  # where a header gives none
_REAL = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


@dataclass(frozen=True)
class Channel:
    file: str
    storage: str  # the format, with any samples a frame, skew and offset: `16x2:1+24`
    gain: float  # 0 if there is none
    baseline: int
    unit: str
    initial: int
    checksum: int  # 0 if there is none
    name: str

    @property
    def per_frame(self) -> int:
        found = re.search(r"x(\d+)", self.storage)
        return max(int(found[1]), 1) if found else 1


@dataclass(frozen=True)
class Header:
    fs: float
    length: int | None  # in frames
    channels: tuple[Channel, ...] = ()
    segments: tuple[tuple[str, int], ...] = ()  # each one's name and length
    comments: tuple[str, ...] = ()
    start: datetime | None = None

    @property
    def files(self) -> list[str]:
        """The data files, or the headers of the segments."""
        names = [x.file for x in self.channels] + [f"{name}.hea" for name, _ in self.segments]
        return [name for name in dict.fromkeys(names) if not name.startswith("~")]


def read_header(path: Path) -> Header:
    """Raises ValueError for one that is damaged."""
    text = decoded(path.read_bytes())
    lines = [
        line.split() for line in text.splitlines() if line.strip()[:1] not in ("", "#", "\x1a")
    ]
    if not lines or len(lines[0]) < 2 or not lines[0][1].isdigit():
        raise ValueError("its first line does not count the signals")
    (name, count, *rest), others = lines[0], lines[1:]
    fs = float(re.split(r"[/(]", rest[0])[0].replace(",", ".")) if rest else USUAL_HZ
    if not 0 < fs < float("inf"):
        raise ValueError("it has no sampling rate")
    length = round(float(rest[1])) if rest[1:] and re.fullmatch(_REAL, rest[1]) else 0
    start = start_in(" ".join(rest[2:]), day_first=True)
    if re.search(r"/\d+$", name) and all(len(x) == 2 and "." not in x[0] for x in others):
        segments = tuple((_in_folder(part, path, ".hea"), int(frames)) for part, frames in others)
        return Header(fs, length or None, segments=segments, start=start)
    if len(others) != int(count):
        raise ValueError(f"it describes {len(others)} of {count} signals")
    comments = tuple(x.strip("# \t") for x in text.splitlines() if x.lstrip().startswith("#"))
    return Header(fs, length or None, tuple(_channel(x, path) for x in others), (), comments, start)


def _channel(fields: list[str], header: Path) -> Channel:
    file, storage, *rest = fields
    scale = (
        re.fullmatch(rf"(?:({_REAL})|NaN|Inf)?(?:\(({_REAL})\))?(?:/(.*))?", rest[0])
        if rest
        else None
    )
    gain, baseline, unit = scale.groups() if scale else (None, None, None)
    rest = rest[1:] if scale else rest
    numbers = [round(float(x)) for x in takewhile(re.compile(_REAL).fullmatch, rest[:5])]
    _, zero, initial, checksum, _ = numbers + [0] * (5 - len(numbers))
    return Channel(
        _in_folder(file, header),
        storage,
        float(gain or 0),
        round(float(baseline)) if baseline else zero,
        unit or "",
        initial if len(numbers) > 2 else zero,
        checksum,
        tidy_name(" ".join(rest[len(numbers) :])),
    )


def _in_folder(name: str, header: Path, ending: str = "") -> str:
    """A header may name the folder that the record was in when it was written."""
    path = PurePosixPath(name.replace("\\", "/"))
    beside, there = (header.parent / f"{each}{ending}" for each in (path.name, path))
    return str(path) if there.is_file() and not beside.is_file() else path.name
