"""Writing results, whole or not at all."""

import re
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from ..golden.spec.errors import VitalvoteError
from ..verif.scratch import scratch_folder

# A spreadsheet would run what starts so, unless it is a number.
_FORMULA = re.compile(r"(?![-+]?[\d.,]+$)\s*[-+=@]|[\t\r]")


@contextmanager
def results_folder(out: Path, inputs: Iterable[str | Path] = ()) -> Iterator[Path]:
    """A scratch folder, whose files move into `out` only if the block ends well.

    None of them may take the place of one of `inputs`.
    """
    try:
        parent = next(folder for folder in (out, *out.absolute().parents) if folder.exists())
        with scratch_folder(parent) as scratch:
            yield scratch
            files = sorted(path for path in scratch.iterdir() if path.is_file())
            kept = {Path(path).resolve() for path in inputs}
            for target in (out / path.name for path in files):
                if target.is_dir() or target.resolve() in kept:
                    what = "a folder" if target.is_dir() else "the input; give another --out"
                    raise VitalvoteError(f"cannot write {target}: it is {what}")
            with _uninterrupted():
                out.mkdir(parents=True, exist_ok=True)
                for path in files:
                    path.replace(out / path.name)
    except OSError as error:
        raise VitalvoteError(f"cannot write to {out}: {error.strerror or error}") from error


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ctrl-C takes effect after the block."""
    caught: list[int] = []
    in_main = threading.current_thread() is threading.main_thread()
    kinds = (signal.SIGINT, signal.SIGTERM) if in_main else ()
    before = {kind: signal.signal(kind, lambda kind, _: caught.append(kind)) for kind in kinds}
    try:
        yield
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler)
    if caught:
        signal.raise_signal(caught[0])


def write_csv(table: pd.DataFrame, path: Path, **options: Any) -> None:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    safe = table.copy(deep=False)
    for name in table.columns[[dtype.kind == "O" for dtype in table.dtypes]]:
        if risky := {cell: _text(cell) for cell in table[name].unique() if _is_formula(cell)}:
            safe[name] = table[name].replace(risky)
    safe.rename(columns=_text).to_csv(path, index=False, **options)


def _is_formula(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_FORMULA.match(cell))


def _text(cell: Any) -> Any:
    return f"'{cell}" if _is_formula(cell) else cell
