"""The finished cases of a batch, kept until all are done, so that an interrupted batch resumes."""

import hashlib
import io
import os
import pickle
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ... import golden, hdl, verif
from ...golden.spec.errors import VitalvoteError
from ..cache import cache_folder
from ..recordings.readers import files_of

KEPT_S = 30 * 24 * 3600  # after which an abandoned batch is forgotten
LIBRARIES = ("chardet", "edfio", "fxpmath", "myhdl", "numpy", "pandas", "scipy", "wfdb")


class Parcel(pickle.Pickler):
    """A pickled value, and the paths in it. They are made absolute, for the sake of workers."""

    def __init__(self, value: Any) -> None:
        stream = io.BytesIO()
        super().__init__(stream)
        self.paths: list[Path] = []
        self.dump(value)
        self.data = stream.getvalue()

    def reducer_override(self, value: Any) -> Any:
        if not isinstance(value, Path):
            return NotImplemented
        self.paths.append(value.absolute())
        return Path, (str(value.absolute()),)

    def digest(self) -> bytes:
        """Of the value, and of the state of each file that belongs to its paths."""
        files = sorted({file for path in set(self.paths) for file in files_of(path)})
        stats = [(str(file), file.stat()) for file in files]
        states = [(name, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for name, s in stats]
        return hashlib.sha256(self.data + repr(states).encode()).digest()


@cache
def design_digest() -> str:
    """Of the sources of the Verilog, the golden model, the readers and the scoring."""
    digest = hashlib.sha256()
    for root in (Path(package.__path__[0]) for package in (golden, hdl, verif)):
        for path in sorted(root.rglob("*")):
            inner = path.relative_to(root)
            if path.suffix in (".py", ".cpp", ".h") and inner.parts[0] not in ("benches", "tests"):
                digest.update(inner.as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


class Journal:
    """An entry is named after all that its result came from, so a stale one is never found."""

    def __init__(
        self, work: Callable[..., Any], common: Parcel, cases: Iterable[Parcel], reads: Parcel
    ) -> None:
        source = getattr(sys.modules[work.__module__], "__file__", None)
        made_with = " ".join([design_digest(), *map(version, LIBRARIES)]).encode()
        batch = made_with + common.digest() + reads.digest()
        batch += hashlib.sha256(Path(source).read_bytes() if source else b"").digest()
        self.folder = cache_folder() / "journal"
        self.entries = [
            self.folder / hashlib.sha256(batch + case.digest()).hexdigest() for case in cases
        ]

    def recall(self) -> dict[int, Any]:
        """The results that are there, by the number of their case."""
        found = {}
        for index, entry in enumerate(self.entries):
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                found[index] = pickle.loads(entry.read_bytes())
        return found

    def note(self, index: int, result: Any) -> None:
        draft = self.entries[index].with_suffix(f".{os.getpid()}")
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            draft.write_bytes(pickle.dumps(result))
            draft.replace(self.entries[index])
        except OSError as error:
            raise VitalvoteError(
                f"cannot write to {self.folder}: {error.strerror}; set VITALVOTE_CACHE"
            ) from error

    def close(self) -> None:
        own = set(self.entries)
        for entry in self.folder.glob("*"):
            with suppress(OSError):  # another batch may be closing too
                if entry in own or entry.stat().st_mtime < time.time() - KEPT_S:
                    entry.unlink()
