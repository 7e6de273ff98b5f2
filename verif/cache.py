"""Build products, kept under a name made from everything that went into them."""

import hashlib
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from ..golden.spec.errors import VitalvoteError
from .scratch import scratch_folder, sweep, take_lock

DIGITS = 20  # of the digest in a product's name


def cache_folder() -> Path:
    if chosen := os.environ.get("VITALVOTE_CACHE"):
        return Path(chosen).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "vitalvote"


def cached(name: str, ingredients: list[str], build: Callable[[Path], Path]) -> Path:
    """The file that `build` makes in a scratch folder, built only if it is not already there.

    It takes its place by a rename, so commands that run at once never see half of one, and they
    wait for each other rather than build the same thing twice.
    """
    product = _place(name, ingredients)
    _tidy(product.parent)
    if not product.exists():
        with ExitStack() as stack:
            try:
                product.parent.mkdir(parents=True, exist_ok=True)
                stack.enter_context(_alone(product.with_name(f"{product.name}.lock")))
                scratch = stack.enter_context(scratch_folder(product.parent))
            except OSError as error:
                raise VitalvoteError(
                    f"cannot write to {product.parent}: {error.strerror}; set VITALVOTE_CACHE"
                ) from error
            if not product.exists():
                build(scratch).replace(product)
    return product


def say_building(what: str) -> None:
    """On standard error, unless the program has set up logging of its own."""
    logging.getLogger("vitalvote").warning("%s. This is done once, and kept in the cache.", what)


def _place(name: str, ingredients: list[str]) -> Path:
    digest = hashlib.sha256("\0".join(ingredients).encode()).hexdigest()[:DIGITS]
    return cache_folder() / f"{digest}-{name}"


@contextmanager
def _alone(lock: Path) -> Iterator[None]:
    """Only a saving: where there are no locks, the work is done twice."""
    with lock.open("wb") as held:
        take_lock(held, wait=True)
        try:
            yield
        finally:
            with suppress(OSError):
                lock.unlink()


@cache
def _tidy(folder: Path) -> None:
    """Remove what killed builds have left."""
    sweep(folder)
    for lock in folder.glob("[0-9a-f]" * DIGITS + "-*.lock"):
        with suppress(OSError), lock.open("r+b") as file:
            if take_lock(file, wait=False):
                lock.unlink()
