"""Fit the ECG network's weights, and score them: `make train` (docs/network.md)."""

import argparse
import os
import time
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ..golden.beats.intake import Samples
from ..golden.beats.network import Reading
from ..golden.spec.errors import VitalvoteError
from ..golden.spec.network import WEIGHTS_FILE, load_weights, weights_text
from ..verif.replay.network import run_network
from ..verif.training import scores, trials
from ..verif.training.batches import BATCH, batches
from ..verif.training.corpus import check_folders, read_corpus
from ..verif.training.databases import DATABASES
from ..verif.training.split import Part
from .output import results_folder
from .tool import run_tool

STEPS = 100_000
GOING_ON_PACE = 0.12  # of learning, from weights that are already good
REPORTS = 50
NEEDED = (*DATABASES, *(name for name, *_ in scores.BEAT_ROWS))


def train(
    data: Path,
    out: Path,
    own: Sequence[Path] = (),
    *,
    steps: int = STEPS,
    seed: int = 0,
    jobs: int = 1,
    start: Path | None = None,
) -> Path:
    """Writes the file of weights in `out`. `own` are folders of the user's labelled records."""
    if steps < 1 or jobs < 1 or seed < 0:
        raise VitalvoteError("--steps and --jobs must be 1 or more, and --seed 0 or more")
    if not (find_spec("jax") and find_spec("optax")):
        raise VitalvoteError("training needs JAX and Optax: pip install 'vitalvote[train]'")
    first = load_weights(start) if start else None
    check_folders(data, own, NEEDED)
    with results_folder(out) as scratch:
        corpus = read_corpus(data, own, [Part.TRAIN])
        print(f"{len(corpus.leads)} leads; {steps} steps of {BATCH} examples", flush=True)
        pace = GOING_ON_PACE if start else 1
        began, recent = time.monotonic(), []

        def report(step: int, losses: np.ndarray) -> None:
            recent.append(losses)
            if step % max(steps // REPORTS, 1) == 0:
                loss, minutes = np.mean(recent, axis=0).sum(), (time.monotonic() - began) / 60
                print(f"step {step}: loss {loss:.4f}, {minutes:.1f} minutes", flush=True)
                recent.clear()

        with batches(corpus, seed, jobs) as stream:
            from ..verif.training.fit import first_weights, fit

            weights = fit(stream, steps, first or first_weights(seed), report, pace)
        origin = f"make train, with {steps} steps from seed {seed}"
        origin += f", from {start.name}" if start else ""
        origin += "".join(f", with {folder.resolve().name}" for folder in own)
        (scratch / WEIGHTS_FILE.name).write_text(weights_text(weights, origin), encoding="utf-8")
    return out / WEIGHTS_FILE.name


def score(
    data: Path,
    out: Path,
    own: Sequence[Path] = (),
    file: Path = WEIGHTS_FILE,
    part: Part = Part.TEST,
) -> None:
    """Prints the totals, and writes each table by record in `out`.

    The recordings go through the Verilog, and the generator's trials through the golden model.
    """
    weights = load_weights(file)

    def read(lead: Samples) -> Reading:
        return run_network([lead], None if file == WEIGHTS_FILE else file)[0]

    check_folders(data, own, NEEDED)
    with results_folder(out) as scratch:
        for name, rows, totals in scores.tables(data, own, part, read):
            rows.to_csv(scratch / f"{name}.csv")
            print(totals.to_string(na_rep=""), end="\n\n", flush=True)
        table = trials.trial_table(read_corpus(data, (), [part]), weights)
        table.to_csv(scratch / "trials.csv")
        print(table.to_string())


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="train", description=__doc__)
    add = parser.add_argument
    add("own", metavar="FOLDER", nargs="*", type=Path, help="more WFDB records, with .atr files")
    data = Path(os.environ.get("VITALVOTE_DATA", "data"))
    add("--data", metavar="DIR", type=Path, default=data, help=f"from `make data`; default: {data}")
    add("--out", metavar="DIR", type=Path, default=Path("out/train"), help="default: out/train")
    add("--steps", metavar="N", type=int, default=STEPS, help=f"default: {STEPS}")
    add("--seed", metavar="N", type=int, default=0, help="default: 0")
    jobs = max((os.cpu_count() or 1) - 1, 1)
    add("--jobs", metavar="N", type=int, default=jobs, help="processes that make examples")
    add("--start", metavar="FILE", type=Path, help="weights to go on from (default: random ones)")
    add("--validation", action="store_true", help="score that part, not the test part")
    add(
        "--score",
        metavar="FILE",
        type=Path,
        nargs="?",
        const=WEIGHTS_FILE,
        help="only score it (default: the package's weights)",
    )
    given = parser.parse_args(argv)
    options = {"steps": given.steps, "seed": given.seed, "jobs": given.jobs, "start": given.start}
    if not (file := given.score):
        file = train(given.data, given.out, given.own, **options)
        print(f"Wrote {file}", end="\n\n", flush=True)
    score(
        given.data, given.out, given.own, file, Part.VALIDATION if given.validation else Part.TEST
    )


if __name__ == "__main__":
    run_tool(main)
