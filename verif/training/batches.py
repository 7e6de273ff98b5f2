"""The generator's examples in batches, the same for a seed however many processes make them."""

import multiprocessing
import signal
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

import numpy as np

from .corpus import Corpus
from .examples import example
from .targets import Targets, targets

EXAMPLE_FRAMES = 10 * 1024  # 41 s: longer than the network's memory
BATCH = 32
_corpus: list[Corpus] = []  # a worker's own


def batch(corpus: Corpus, seed: int, number: int, size: int = BATCH) -> Targets:
    random = np.random.default_rng([seed, number])
    made = [targets(random, example(random, corpus, EXAMPLE_FRAMES)) for _ in range(size)]
    return Targets(*map(np.stack, zip(*made, strict=True)))


def _start(corpus: Corpus) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _corpus.append(corpus)


def _batch(seed: int, number: int) -> Targets:
    return batch(_corpus[0], seed, number)


@contextmanager
def batches(corpus: Corpus, seed: int, jobs: int) -> Iterator[Iterator[Targets]]:
    """Without end. The workers are forked, to share the corpus: enter this before JAX starts."""
    with multiprocessing.get_context("fork").Pool(jobs, _start, (corpus,)) as pool:

        def stream() -> Iterator[Targets]:
            waiting = deque(pool.apply_async(_batch, (seed, n)) for n in range(4 * jobs))
            for number in count(len(waiting)):
                waiting.append(pool.apply_async(_batch, (seed, number)))
                yield waiting.popleft().get()

        yield stream()
