"""Writing results, whole or not at all."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..golden.spec.errors import VitalvoteError


@contextmanager
def results_folder(out: Path) -> Iterator[Path]:
    """A scratch folder, whose files move into `out` only if the block ends well."""
    try:
        parent = next(folder for folder in (out, *out.absolute().parents) if folder.exists())
        with tempfile.TemporaryDirectory(dir=parent, prefix=".vitalvote-") as scratch:
            yield Path(scratch)
            files = sorted(path for path in Path(scratch).iterdir() if path.is_file())
            for blocked in (out / path.name for path in files if (out / path.name).is_dir()):
                raise VitalvoteError(f"cannot write {blocked}: it is a folder")
            out.mkdir(parents=True, exist_ok=True)
            for path in files:
                path.replace(out / path.name)
    except OSError as error:
        raise VitalvoteError(f"cannot write to {out}: {error.strerror}") from error
