"""Bland-Altman and correlation plots, a column for each configuration."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

PAIRS = {"A against B": ("hr_a", "hr_b"), "voted against bedside": ("hr", "reference")}


def plot_agreement(points: pd.DataFrame, folder: Path) -> None:
    groups = points.groupby("configuration", sort=False)
    for name, draw in (("bland_altman", _bland_altman), ("correlation", _correlation)):
        figure = Figure(figsize=(3.6 * groups.ngroups, 7), layout="constrained")
        grid = figure.subplots(len(PAIRS), groups.ngroups, squeeze=False)
        for column, (configuration, rows) in zip(grid.T, groups, strict=True):
            for axes, (title, pair) in zip(column, PAIRS.items(), strict=True):
                both = rows[list(pair)].dropna()
                figures = draw(axes, both[pair[0]], both[pair[1]]) if len(both) > 1 else "no data"
                axes.set_title(f"{configuration}\n{title}\n{figures}", fontsize=9)
        figure.savefig(folder / f"{name}.png", dpi=100)


def _bland_altman(axes: Axes, first: pd.Series, second: pd.Series) -> str:
    difference = first - second
    bias, reach = difference.mean(), 1.96 * difference.std()
    axes.plot((first + second) / 2, difference, ".", markersize=2, alpha=0.3)
    for level, style in ((bias, "-"), (bias - reach, "--"), (bias + reach, "--")):
        axes.axhline(level, color="tab:red", linestyle=style, linewidth=0.8)
    axes.set(xlabel="mean, bpm", ylabel="difference, bpm")
    return f"bias {bias:.2f}, limits ±{reach:.1f} bpm"


def _correlation(axes: Axes, first: pd.Series, second: pd.Series) -> str:
    axes.plot(second, first, ".", markersize=2, alpha=0.3)
    axes.axline((second.mean(), second.mean()), slope=1, color="tab:red", linewidth=0.8)
    axes.set(xlabel=f"{second.name}, bpm", ylabel=f"{first.name}, bpm")
    return f"r = {first.corr(second):.3f}"
