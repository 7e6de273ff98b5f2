"""`vitalvote compare`."""

import re
from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from operator import add
from pathlib import Path
from typing import Any

import pandas as pd

from ..golden.beats.intake import Samples
from ..golden.spec.errors import VitalvoteError
from ..golden.spec.formats import WORD_LENGTH_RANGES
from ..golden.spec.settings import DEFAULT_SETTINGS, Settings
from ..golden.spec.timing import FRAME_HZ, frames
from ..verif.recordings.readers import read_recording
from ..verif.replay.wiring import Wiring, wire
from ..verif.scoring.diagnosis_error import measure_diagnosis
from ..verif.scoring.fixed_point import BUDGETS, Stage, measure, measure_network
from ..verif.stimulus.demo import DEMO_FAULTS, demo_patient
from .error_plots import plot_errors, plot_sweep
from .main import reading_options
from .output import results_folder

LONGEST_PIECE = frames(2000)


def compare(
    records: Sequence[str | Path],
    out: str | Path,
    settings: Settings = DEFAULT_SETTINGS,
    *,
    sweep: str | None = None,
    a: str | None = None,
    b: str | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Write and return a row for each stage; with `sweep`, for each stage at each word length.

    `reading` says how to read the records, as for `run`.
    """
    word, lengths = _sweep(sweep) if sweep else ("", range(0))
    wirings = [wire(read_recording(record, **reading), a, b, top="core") for record in records]
    wirings = wirings or [wire(demo_patient(), a, b, DEMO_FAULTS, top="core")]
    with results_folder(Path(out)) as folder:
        if not sweep:
            network = reduce(add, (measure_network(each["ecg"]) for each in _pieces(wirings)))
            stages = [*_stages(wirings, settings), network, *measure_diagnosis(settings)]
            table = pd.DataFrame([stage.row() for stage in stages])
            table.to_csv(folder / "compare.csv", index=False, float_format="%.6g")
            plot_errors(stages, folder / "compare.png")
            return table
        rows = []
        for bits in lengths:
            trial = replace(settings, word_lengths=replace(settings.word_lengths, **{word: bits}))
            rows += [{word: bits} | stage.row() for stage in _stages(wirings, trial)]
        table = pd.DataFrame(rows)
        table.to_csv(folder / "sweep.csv", index=False, float_format="%.6g")
        plot_sweep(table, word, folder / "sweep.png")
        return table


def _pieces(wirings: list[Wiring]) -> Iterator[dict[str, Samples]]:
    """A long recording is compared in equal pieces, each from reset, which bounds the memory."""
    for wiring in wirings:
        count = -(-wiring.frames // LONGEST_PIECE)
        size = -(-wiring.frames // (count * FRAME_HZ)) * FRAME_HZ
        for first in range(0, wiring.frames, size):
            yield wiring.part(first, first + size).samples()


def _stages(wirings: list[Wiring], settings: Settings) -> list[Stage]:
    found: dict[str, Stage] = {}
    for samples in _pieces(wirings):
        for stage in measure(**samples, settings=settings):
            found[stage.name] = found[stage.name] + stage if stage.name in found else stage
    return [found[name] for name in BUDGETS if name in found]


def _sweep(text: str) -> tuple[str, range]:
    parts = re.fullmatch(r"(\w+)(?:=(\d+):(\d+))?", text)
    if not parts or parts[1] not in WORD_LENGTH_RANGES:
        names = ", ".join(WORD_LENGTH_RANGES)
        raise VitalvoteError(f"--sweep takes WORD or WORD=LOW:HIGH, where WORD is one of {names}")
    allowed = WORD_LENGTH_RANGES[parts[1]]
    lengths = range(int(parts[2]), int(parts[3]) + 1) if parts[2] else allowed
    if not lengths or lengths[0] not in allowed or lengths[-1] not in allowed:
        raise VitalvoteError(f"{parts[1]} sweeps upwards, within {allowed[0]}:{allowed[-1]}")
    return parts[1], lengths


def main(arguments: Namespace, settings: Settings) -> int:
    options = {name: getattr(arguments, name) for name in ("sweep", "a", "b")} | reading_options(
        arguments
    )
    table = compare(arguments.records, arguments.out, settings, **options)
    shown = table.drop(columns="values").assign(passed=table.passed.map({True: "yes", False: "NO"}))
    print(shown.to_string(index=False, float_format="{:.4g}".format))
    if arguments.sweep:
        word = table.columns[0]
        enough = table.groupby(word).passed.all()
        print(f"Wrote sweep.csv and sweep.png in {arguments.out}")
        if enough.any():
            print(f"The shortest {word} within every budget is {enough.idxmax()}.")
        else:
            print(f"No {word} in this range is within every budget.")
        return 0 if enough.any() else 1
    print(f"Wrote compare.csv and compare.png in {arguments.out}")
    if not table.passed.all():
        print(f"Past the budget: {'; '.join(table.stage[~table.passed])}")
    return 0 if table.passed.all() else 1
