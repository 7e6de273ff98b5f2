"""Scratch folders. One that a killed run leaves behind is removed by a later run.

Beside each folder is a lock file, made before it and removed after it. Its owner holds the lock,
and the system lets go of that however the owner ends.
"""

import os
import re
import secrets
import shutil
import socket
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import BinaryIO

_LOCK_NAME = re.compile(r"\.vitalvote-(?P<host>[0-9a-f]{8})-[0-9a-f]{16}\.lock")
FOREIGN_S = 7 * 24 * 3600  # a shared disk may not show another host's locks, so its folders wait


@contextmanager
def scratch_folder(parent: Path | None = None) -> Iterator[Path]:
    """An empty folder in `parent`, or among the temporary files, until the block ends."""
    temporary = Path(tempfile.gettempdir())
    parent = (parent or temporary).absolute()
    for place in (parent, *parent.parents, temporary):
        sweep(place)
    with _new_lock(parent) as lock:
        try:
            lock.with_suffix("").mkdir(mode=0o700)
            yield lock.with_suffix("")
        finally:
            _remove(lock)


@cache
def sweep(parent: Path) -> None:
    """Remove this user's scratch folders that no run holds. A process does so once in a place."""
    with suppress(OSError):
        for lock in list(parent.iterdir()):
            if named := _LOCK_NAME.fullmatch(lock.name):
                with suppress(OSError):
                    _remove_if_left(lock, foreign=named["host"] != _host())


def take_lock(file: BinaryIO, *, wait: bool) -> bool:
    """It is held until the file is closed. False if another has it, or there are no locks here."""
    with suppress(ImportError, OSError):
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        return True
    return False


@contextmanager
def _new_lock(parent: Path) -> Iterator[Path]:
    while True:
        lock = parent / f".vitalvote-{_host()}-{secrets.token_hex(8)}.lock"
        with lock.open("xb") as file:
            if not take_lock(file, wait=True):
                lock.unlink(missing_ok=True)  # so that no sweep takes the folder for a dead run's
            elif not lock.exists():  # a sweep came between making it and locking it
                continue
            yield lock
            return


def _remove_if_left(lock: Path, *, foreign: bool) -> None:
    state = lock.lstat()
    age_s = time.time() - state.st_mtime
    if lock.is_symlink() or not lock.is_file() or (foreign and age_s < FOREIGN_S):
        return
    with lock.open("r+b") as file:
        if take_lock(file, wait=False) and state.st_uid == os.geteuid():
            _remove(lock)


def _remove(lock: Path) -> None:
    """If some of the folder stays, as under a compiler that outlived its run, so does the lock."""
    shutil.rmtree(lock.with_suffix(""), ignore_errors=True)
    if not lock.with_suffix("").exists():
        lock.unlink(missing_ok=True)


def _host() -> str:
    return f"{zlib.crc32(socket.gethostname().encode()):08x}"
