"""Plots of fixed-point error."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..verif.scoring.stage import EDGES, TERMS, Stage


def plot_errors(stages: list[Stage], path: Path) -> None:
    """For each stage: both models around the worst error, and the spread of all errors."""
    figure = Figure(figsize=(13, 1.9 * len(stages)), layout="constrained")
    rows = figure.subplots(len(stages), 2, width_ratios=(2, 1))
    for (trace, spread), stage in zip(rows, stages, strict=True):
        trace.set_title(f"{stage.name}  {stage.row()['format']}", loc="left", fontsize=10)
        trace.set_ylabel(TERMS[stage.name].unit)
        trace.plot(stage.excerpt[0], color="0.7", linewidth=2.5, label="golden")
        trace.plot(stage.excerpt[1], linewidth=0.7, label="Verilog")
        spread.stairs(stage.spread, EDGES * stage.budget, fill=True)
        spread.set_yscale("symlog")
        for side in (-1, 1):
            spread.axvline(side * stage.budget, color="tab:red", linestyle="--")
    rows[0][0].legend(loc="upper right")
    rows[0][1].set_title("Verilog − golden, and the budget", fontsize=10)
    rows[-1][0].set_xlabel("values around the largest error")
    figure.savefig(path, dpi=100)


def plot_sweep(table: pd.DataFrame, words: list[str], path: Path) -> None:
    """Each stage's error against the design's size if that is known, or else its lengths."""
    figure = Figure(figsize=(11, 4.5), layout="constrained")
    errors, decisions = figure.subplots(1, 2)
    sized, style = "luts" in table, "o" if words[1:] else "o-"
    along = (
        "LUTs of core" if sized else "bits, of all the words together" if words[1:] else words[0]
    )
    table = table.assign(x=table.luts if sized else table[words].sum(axis=1)).sort_values("x")
    for name, rows in table.groupby("stage"):
        share = (rows.judged_error / rows.budget).where(rows.judged_error > 0)
        (line,) = errors.semilogy(rows.x, share, style, label=name)
        if rows.decisions.any():
            decisions.plot(rows.x, rows.differing, style, color=line.get_color())
    for design in table.drop_duplicates(words).itertuples() if sized else ():
        lengths = " ".join(str(getattr(design, word)) for word in words)
        place = errors.get_xaxis_transform()
        errors.text(design.x, 1.01, lengths, transform=place, rotation=90, ha="center", size=8)
    errors.axhline(1, color="black", linestyle="--")
    errors.set(
        xlabel=along + f"; above, {', '.join(words)}" * sized, ylabel="judged error / budget"
    )
    decisions.set(xlabel=along, ylabel="decisions that differ")
    for axes in (errors, decisions):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(loc="outside right upper")
    figure.savefig(path, dpi=100)
