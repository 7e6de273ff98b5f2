"""Plots of fixed-point error."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..verif.scoring.fixed_point import BUDGETS, EDGES, Stage


def plot_errors(stages: list[Stage], path: Path) -> None:
    """For each stage: both models around the worst error, and the spread of all errors."""
    figure = Figure(figsize=(13, 1.9 * len(stages)), layout="constrained")
    rows = figure.subplots(len(stages), 2, width_ratios=(2, 1))
    for (trace, spread), stage in zip(rows, stages, strict=True):
        budget = BUDGETS[stage.name]
        trace.set_title(f"{stage.name}  {stage.format or ''}", loc="left", fontsize=10)
        trace.set_ylabel(budget.unit)
        trace.plot(stage.excerpt[0], color="0.7", linewidth=2.5, label="golden")
        trace.plot(stage.excerpt[1], linewidth=0.7, label="Verilog")
        spread.stairs(stage.spread, EDGES * budget.error, fill=True)
        spread.set_yscale("symlog")
        for side in (-1, 1):
            spread.axvline(side * budget.error, color="tab:red", linestyle="--")
    rows[0][0].legend(loc="upper right")
    rows[0][1].set_title("Verilog − golden, and the budget", fontsize=10)
    rows[-1][0].set_xlabel("values around the largest error")
    figure.savefig(path, dpi=100)


def plot_sweep(table: pd.DataFrame, word: str, path: Path) -> None:
    figure = Figure(figsize=(11, 4.5), layout="constrained")
    errors, decisions = figure.subplots(1, 2)
    for name, rows in table.groupby("stage", sort=False):
        share = (rows.max_error / rows.budget).where(rows.max_error > 0)
        (line,) = errors.semilogy(rows[word], share, marker="o", label=name)
        if rows.decisions.any():
            decisions.plot(rows[word], rows.differing, marker="o", color=line.get_color())
    errors.axhline(1, color="black", linestyle="--")
    errors.set(xlabel=word, ylabel="largest error / budget")
    decisions.set(xlabel=word, ylabel="decisions that differ")
    for axes in (errors, decisions):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(loc="outside right upper")
    figure.savefig(path, dpi=100)
