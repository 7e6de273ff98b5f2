"""The generator's examples in batches, the same for a seed however many processes make them."""

import multiprocessing
import signal
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from multiprocessing.pool import Pool

import numpy as np

from .corpus import Corpus
from .examples import example
from .targets import Targets, targets

EXAMPLE_FRAMES = 10 * 1024  # 41 s: longer than the network's memory
# An example costs more to make than to learn from. So each step makes a few, and draws its batch
# from the latest so many.
BATCH, FRESH, KEPT = 16, 2, 8192
_corpus: list[Corpus] = []  # a worker's own


def fresh(corpus: Corpus, seed: int, step: int) -> Targets:
    random = np.random.default_rng([seed, step])
    made = [targets(random, example(random, corpus, EXAMPLE_FRAMES)) for _ in range(FRESH)]
    return Targets(*map(np.stack, zip(*made, strict=True)))


def _start(corpus: Corpus) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a forked handler would keep it from ending
    _corpus.append(corpus)


def _fresh(seed: int, step: int) -> Targets:
    return fresh(_corpus[0], seed, step)


def _stream(pool: Pool, seed: int, ahead: int) -> Iterator[Targets]:
    random = np.random.default_rng(seed)
    waiting = deque(pool.apply_async(_fresh, (seed, step)) for step in range(ahead))
    kept = [np.zeros((KEPT, *x.shape[1:]), x.dtype) for x in waiting[0].get()]
    for step in count():
        waiting.append(pool.apply_async(_fresh, (seed, step + ahead)))
        for field, new in zip(kept, map(np.asarray, waiting.popleft().get()), strict=True):
            field[step * FRESH % KEPT :][:FRESH] = new
        chosen = random.integers(min((step + 1) * FRESH, KEPT), size=BATCH)
        batch = Targets._make(field[chosen] for field in kept)
        batch.inputs.view(np.uint16)[random.random(BATCH) < 0.5] ^= 0x8000  # the other polarity
        yield batch


@contextmanager
def batches(corpus: Corpus, seed: int, jobs: int) -> Iterator[Iterator[Targets]]:
    """Without end. The workers are forked, to share the corpus: enter this before JAX starts."""
    with multiprocessing.get_context("fork").Pool(jobs, _start, (corpus,)) as pool:
        yield _stream(pool, seed, 4 * jobs)
