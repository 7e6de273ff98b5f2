"""The guard of a core that never fails."""

from typing import NamedTuple

import numpy as np

from ..series import delayed
from ..spec.formats import Flags, Ints


class Safety(NamedTuple):
    failed: Flags
    causes: Ints


def guard(tick: Flags) -> tuple[Safety, Flags]:
    """The heartbeat changes as a tick's frame ends, and so shows with the next."""
    never = np.zeros(len(tick), np.int64)
    return Safety(never != 0, never), np.logical_xor.accumulate(delayed(tick, 1))
