"""Files from PhysioNet, or from the mirror in $VITALVOTE_PHYSIONET."""

import os
import re
from pathlib import Path
from urllib.parse import quote

import requests

from ...golden.spec.errors import VitalvoteError
from ..cache import cache_folder
from ..scratch import scratch_folder
from .wfdb_record import files_named

PREFIX = "physionet:"
ADDRESS = "https://physionet.org/files"
FIRST_VERSION = "1.0.0"
SILENCE_S = 20  # after which a server is given up


class UnreachableError(VitalvoteError):
    """The server did not answer, as against a fault in one file."""


def fetch(source: str, file: Path) -> Path:
    """Fetch DATABASE/VERSION/NAME, unless `file` is there already. It appears whole."""
    if file.is_file():
        return file
    url = f"{(os.environ.get('VITALVOTE_PHYSIONET') or ADDRESS).rstrip('/')}/{quote(source)}"
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        # At the top of the cache, any later run finds what a killed one has left.
        place = cache_folder() if file.is_relative_to(cache_folder()) else file.parent
        with scratch_folder(place) as scratch:
            _download(url, scratch / file.name)
            (scratch / file.name).replace(file)
    except PermissionError as error:
        raise VitalvoteError(f"cannot fetch {url} into {file.parent}: access is denied") from error
    except OSError as error:
        if "timed out" in str(error):
            raise UnreachableError(f"cannot fetch {url}: timed out after {SILENCE_S} s") from error
        cause = re.findall(r"\[Errno -?\d+\] ([^'\")]+)", str(error)) or [str(error)]
        kind = UnreachableError if isinstance(error, requests.ConnectionError) else VitalvoteError
        raise kind(f"cannot fetch {url}: {' '.join(cause[-1].split())}") from error
    return file


def _download(url: str, file: Path) -> None:
    with requests.get(url, stream=True, timeout=SILENCE_S) as response, file.open("wb") as copy:
        if response.status_code == requests.codes.not_found:
            raise VitalvoteError(f"cannot fetch {url}: there is no such file")
        response.raise_for_status()
        for piece in response.iter_content(1 << 16):
            copy.write(piece)


def fetch_record(source: str, record: str, folder: Path) -> Path:
    """Fetch a header and all that it names, from the folder DATABASE/VERSION[/FOLDER]."""
    waiting, seen = [f"{record}.hea"], set()
    while waiting:
        seen.add(name := waiting.pop())
        if not re.fullmatch(r"[\w-][\w.-]*", name):
            raise VitalvoteError(f"{source}/{record} names a file outside its folder: {name!r}")
        file = fetch(f"{source}/{name}", folder / name)
        if name.endswith(".hea"):
            waiting += [n for n in files_named(file) if n not in seen]
    return folder / record


def local_copy(address: str) -> Path:
    """Of `physionet:DATABASE[/VERSION]/RECORD`, kept in the cache."""
    parts = address.removeprefix(PREFIX).removesuffix(".hea").split("/")
    if len(parts) < 2 or not all(re.fullmatch(r"[\w-][\w.-]*", part) for part in parts):
        raise VitalvoteError(f"write {address} as {PREFIX}DATABASE/RECORD, as in {PREFIX}mitdb/100")
    if not re.fullmatch(r"\d+(\.\d+)+", parts[1]):
        parts.insert(1, FIRST_VERSION)
    *folders, name = parts
    folder = cache_folder().joinpath("physionet", *folders)
    if Path(name).suffix.lower() in (".edf", ".bdf", ".csv"):
        return fetch("/".join(parts), folder / name)
    return fetch_record("/".join(folders), name, folder)
