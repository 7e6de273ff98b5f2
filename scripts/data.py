"""`vitalvote data`."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from tqdm import tqdm

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.settings import Settings
from ..verif.recordings.physionet import UnreachableError
from ..verif.scratch import scratch_folder
from .databases import DATABASES
from .layouts import LAYOUTS, Layout
from .output import results_folder

GIVE_UP_AFTER = 3  # records in a row for which the server could not be reached
CREDIT = "These are PhysioNet's, under the Open Data Commons Attribution licence: see docs/data.md."


def download(out: str | Path, names: Sequence[str] = ()) -> list[str]:
    """Fetch what is not yet in `out`, a folder for each database. Gives what could not be had."""
    for name in set(names) - set(DATABASES):
        raise VitalvoteError(f"there is no database {name!r}; they are {', '.join(DATABASES)}")
    return [line for name in names or DATABASES for line in _fill(name, Path(out, name))]


def _fill(name: str, folder: Path) -> Iterator[str]:
    """Gives a line for each failure. Only a server that is not there ends a database early."""
    database, layout, unanswered = DATABASES[name], LAYOUTS.get(name, Layout()), 0
    records = database.records.split()
    missing = [record for record in records if not layout.has(folder, record)]
    with scratch_folder() as raw:
        for done, record in enumerate(tqdm(missing, name, unit="record", disable=None), 1):
            if error := _attempt(folder, partial(layout.make, database, record, raw)):
                yield f"{name}/{record}: {_cause(error)}"
            unanswered = unanswered + 1 if isinstance(error, UnreachableError) else 0
            if unanswered == GIVE_UP_AFTER and (left := len(missing) - done):
                yield f"{name}: the server does not answer, so {left} more were not tried"
                break
        there = [folder / record for record in records if layout.has(folder, record)]
        if (table := layout.table) and there:
            write = partial(table.update, database, there, raw)
            if error := _attempt(folder, write):
                yield f"{name}/{table.file}: {_cause(error)}"


def _attempt(folder: Path, write: Callable[[Path], object]) -> Exception | None:
    """What is written appears in `folder` whole, or not at all."""
    try:
        with results_folder(folder) as scratch:
            write(scratch)
    except Exception as error:  # a library may raise anything on a file that it does not expect
        return error
    return None


def _cause(error: Exception) -> str:
    kind = "" if isinstance(error, VitalvoteError) else f"{type(error).__name__}: "
    return " ".join(f"{kind}{error}".split())


def main(arguments: Namespace, settings: Settings) -> int:
    failures = download(arguments.out, arguments.names)
    for failure in failures:
        print(f"vitalvote: {failure}", file=sys.stderr)
    print(f"{'Not all' if failures else 'All'} of the records are in {arguments.out}. {CREDIT}")
    return 1 if failures else 0
