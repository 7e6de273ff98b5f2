"""`vitalvote compare`."""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from ..golden.beats.intake import Samples
from ..golden.spec.formats import WORD_LENGTH_RANGES, WordLengths
from ..golden.spec.settings import DEFAULT_SETTINGS, Settings
from ..golden.spec.timing import FRAME_HZ, frames
from ..verif.recordings.readers import read_recording
from ..verif.replay.wiring import Wiring, wire
from ..verif.scoring.diagnosis_error import measure_diagnosis
from ..verif.scoring.fixed_point import measure
from ..verif.scoring.labelled import outcomes, scores
from ..verif.scoring.ranges import Range, inner_ranges
from ..verif.scoring.stage import TERMS, Compared, Stage
from ..verif.stimulus.demo import DEMO_FAULTS, demo_patient
from .error_plots import plot_errors, plot_sweep
from .main import reading_options
from .output import results_folder
from .settings import settings_toml
from .sweep import COSTS, cost, descend, grid, swept

LONGEST_PIECE = frames(2000)
CHOSEN = "chosen.toml"
Summed = TypeVar("Summed", Stage, Range)


def compare(
    records: Sequence[str | Path],
    out: str | Path,
    settings: Settings = DEFAULT_SETTINGS,
    *,
    sweep: str | Sequence[str] | None = None,
    area: bool = False,
    choose: bool = False,
    a: str | None = None,
    b: str | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Write and return a row for each stage; with `sweep` or `choose`, of each design tried.

    `area` adds the size of `core`. `choose` writes the cheapest design that is within the budgets
    as a settings file. `reading` says how to read the records, as for `run`.
    """
    ranges = swept([sweep] if isinstance(sweep, str) else sweep or ())
    wirings = [wire(read_recording(record, **reading), a, b, top="core") for record in records]
    given = list(zip(map(Path, records), wirings, strict=True))
    wirings = wirings or [wire(demo_patient(), a, b, DEMO_FAULTS, top="core")]
    names, tried = list(ranges or WORD_LENGTH_RANGES), dict[WordLengths, pd.DataFrame]()

    def table_of(stages: list[Stage], trial: Settings) -> pd.DataFrame:
        counts = sum((outcomes(*pair, trial) for pair in given), Counter[str]())
        more = (scores(counts) if counts else {}) | (cost(trial.word_lengths) if area else {})
        return pd.DataFrame([stage.row() | more for stage in stages])

    def passes(words: WordLengths) -> bool:
        trial = replace(settings, word_lengths=words)
        tried[words] = table_of(_stages(_measured(wirings, trial), trial), trial)
        return bool(tried[words].passed.all())

    with results_folder(Path(out)) as folder:
        if not (ranges or choose):
            stages = _stages(_measured(wirings, settings), settings)
            stages += _stages(measure_diagnosis(settings), settings)
            _write(_ranges(wirings, stages, settings.word_lengths), folder / "ranges.csv")
            plot_errors(stages, folder / "compare.png")
            return _write(table_of(stages, settings), folder / "compare.csv")
        for words in grid(settings.word_lengths, ranges) if ranges else ():
            passes(words)
        if not ranges:
            descend(settings.word_lengths, passes)
        keys = [tuple(getattr(words, name) for name in names) for words in tried]
        table = pd.concat(tried.values(), keys=keys, names=[*names, None]).reset_index(names)
        plot_sweep(table, names, folder / "sweep.png")
        if choose and (best := cheapest(table)):
            chosen = replace(settings, word_lengths=replace(settings.word_lengths, **best))
            (folder / CHOSEN).write_text(settings_toml(chosen), encoding="utf-8")
        elif choose:
            (Path(out) / CHOSEN).unlink(missing_ok=True)  # never leave an older one
        return _write(table.reset_index(drop=True), folder / "sweep.csv")


def cheapest(table: pd.DataFrame) -> dict[str, int]:
    """Of a sweep's designs within every budget, that with the fewest LUTs, or else bits."""
    names = [name for name in table if name in WORD_LENGTH_RANGES]
    good = table[table.groupby(names).passed.transform("all")]
    good = good.assign(bits=good[names].sum(axis=1))
    order = [name for name in ("luts", "bits") if name in good]
    return next(iter(good.sort_values(order, kind="stable")[names].to_dict("records")), {})


def _write(table: pd.DataFrame, path: Path) -> pd.DataFrame:
    table.to_csv(path, index=False, float_format="%.6g")
    return table


def _pieces(wirings: list[Wiring]) -> Iterator[dict[str, Samples]]:
    """A long recording is compared in equal pieces, each from reset, which bounds the memory."""
    for wiring in wirings:
        count = -(-wiring.frames // LONGEST_PIECE)
        size = -(-wiring.frames // (count * FRAME_HZ)) * FRAME_HZ
        for first in range(0, wiring.frames, size):
            yield wiring.part(first, first + size).samples()


def _measured(wirings: list[Wiring], settings: Settings) -> Iterator[Compared]:
    return (x for samples in _pieces(wirings) for x in measure(**samples, settings=settings))


def _summed(named: Iterable[tuple[str, Summed]]) -> dict[str, Summed]:
    found: dict[str, Summed] = {}
    for name, each in named:
        found[name] = found[name] + each if name in found else each
    return found


def _stages(compared: Iterable[Compared], settings: Settings) -> list[Stage]:
    found = _summed((each.name, Stage.of(each, settings.budgets)) for each in compared)
    return [found[name] for name in TERMS if name in found]


def _ranges(wirings: list[Wiring], stages: list[Stage], words: WordLengths) -> pd.DataFrame:
    inner = (x for samples in _pieces(wirings) for x in inner_ranges(**samples, words=words))
    every = [*_summed((x.signal, x) for x in inner).values(), *(x.range for x in stages)]
    return pd.DataFrame([each.row() for each in every if each])


def main(arguments: Namespace, settings: Settings) -> int:
    options = {name: getattr(arguments, name) for name in ("sweep", "area", "choose", "a", "b")}
    table = compare(
        arguments.records, arguments.out, settings, **options | reading_options(arguments)
    )
    names, out = [name for name in table if name in WORD_LENGTH_RANGES], arguments.out
    of_design = [name for name in (*scores(Counter()), *COSTS) if name in table]
    if names:
        return _said_of_sweep(table, names, of_design, out, arguments.choose)
    _show(table.drop(columns=["values", "within_percent", *of_design]))
    if of_design:
        _show(table[of_design][:1])
    print(f"Wrote compare.csv, ranges.csv and compare.png in {out}")
    if not table.passed.all():
        print(f"Past the budget: {'; '.join(table.stage[~table.passed])}")
    return 0 if table.passed.all() else 1


def _said_of_sweep(
    table: pd.DataFrame, names: list[str], of_design: list[str], out: Path, choose: bool
) -> int:
    """A line for each design, with its stage that is nearest to its budget, or furthest past it."""
    ranked = table.assign(share=table.judged_error / table.budget)
    ranked = ranked.sort_values(["passed", "share"], ascending=[True, False], kind="stable")
    columns = [*names, "stage", "judged_error", "budget", "sqnr_db", *of_design, "passed"]
    _show(ranked.drop_duplicates(names).sort_index()[columns])
    best = cheapest(table)
    print(f"Wrote sweep.csv{f', {CHOSEN}' * bool(choose and best)} and sweep.png in {out}")
    lengths = ", ".join(f"{name} = {bits}" for name, bits in best.items())
    if not best:
        print("No design in this range is within every budget.")
    elif names[1:] or "luts" in table:
        print(f"The cheapest within every budget has {lengths}.")
    else:
        print(f"The shortest {names[0]} within every budget is {best[names[0]]}.")
    return 0 if best else 1


def _show(table: pd.DataFrame) -> None:
    said = table.replace({"passed": {True: "yes", False: "NO"}})
    print(said.to_string(index=False, float_format="{:.4g}".format))
