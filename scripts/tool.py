"""The ending of a script that is run with `python -m`."""

import sys
from collections.abc import Callable
from pathlib import Path

from ..golden.spec.errors import VitalvoteError


def run_tool(main: Callable[[], object], usage: str | None = None, usable: bool = True) -> None:
    """Prints `usage` unless the arguments are usable, and bad input as one line."""
    if not usable:
        sys.exit(usage)
    try:
        main()
    except VitalvoteError as error:
        sys.exit(f"{Path(sys.argv[0]).stem}: {error}")
