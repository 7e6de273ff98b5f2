"""The interval before each beat."""

from collections.abc import Iterator

import numpy as np

from ..series import since_last
from ..spec.beats import TIMEOUT_FRAMES
from ..spec.formats import Flags, Ints
from .beat_picker import Beats, Detection


def stopped(beats: Beats) -> Flags:
    """There has been no beat for the time-out."""
    frame = np.arange(len(beats.found))
    deadline = since_last(beats.found, frame - beats.late + TIMEOUT_FRAMES)
    return (frame >= deadline) & ~beats.found


def sensor_out(detection: Detection) -> Flags:
    """A clean signal can be flat between slow beats, so flatness counts only once they stop."""
    health = detection.health
    return health.missing | health.railed | (health.flat & stopped(detection.beats))


def intervals(found: Flags, late: Ints, longest: int) -> Ints:
    """The interval before each beat, by a count of frames that starts and stops at `longest`."""
    at = np.flatnonzero(found)
    counted = np.minimum(at - np.r_[-longest, at - late[at]][:-1], longest)
    return np.maximum(counted - late[at], 0)


def spaced_beats(beats: Beats, dead: Flags) -> Iterator[tuple[int, int, int, bool]]:
    """Each beat's frame, lateness and interval, and whether the sensor was out since the last.

    Frames are counted up to the time-out, so a longer interval comes out as that or less.
    """
    last, reported = -TIMEOUT_FRAMES, 0
    for frame in np.flatnonzero(beats.found).tolist():
        late = int(beats.late[frame])
        interval = max(min(frame - last, TIMEOUT_FRAMES) - late, 1)
        yield frame, late, interval, bool(dead[reported : frame + 1].any())
        last, reported = frame - late, frame
