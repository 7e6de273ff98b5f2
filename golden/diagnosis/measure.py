"""A slow value."""

from typing import Any, NamedTuple


class Measure(NamedTuple):
    """Each field is one value, or an array of them. The reading is zero unless it is valid."""

    reading: Any = 0.0
    valid: Any = False
