"""What is kept of the comparison of one stage with the golden model, and how it is judged."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...golden.spec.budgets import Budgets
from ...golden.spec.formats import Floats, Ints, Q
from .ranges import Range

EXCERPT = 1500  # values of each stage that are drawn
EDGES = np.linspace(-2, 2, 162)  # of a histogram; its outermost bins take all that is beyond


class Terms(NamedTuple):
    unit: str
    percentile: int = 100  # of the errors, which must be within the budget
    differing: float = 0.0  # share of decisions that may differ


# A decision that flips near a threshold moves a rate for seconds, hence the percentiles.
TERMS = {
    "qrs filter": Terms("µV/frame"),
    "qrs envelope": Terms("µV"),
    "pulse filter": Terms("counts/frame"),
    "pulse envelope": Terms("counts"),
    "peak height": Terms("octaves"),
    "rate": Terms("bpm"),
    "r": Terms(""),
    "beats, end to end": Terms("s", 99, 0.01),
    "voted rate, end to end": Terms("bpm", 99, 0.01),
    "network logits": Terms("", differing=0.01),
    "respiration": Terms("/min", 99),
    "signature mean": Terms("own"),
    "signature deviation": Terms("own"),
    "fuzzy status": Terms("points", differing=0.002),
    "glucose": Terms("mmol/L", 99, 0.01),
}


class Compared(NamedTuple):
    """A stage's values in both models, and how many of its decisions differ."""

    name: str
    format: Q | None
    golden: Floats
    verilog: Floats
    decisions: int = 0
    differing: int = 0


@dataclass(frozen=True)
class Stage:
    name: str
    budget: float
    range: Range | None  # of the Verilog's values
    counts: Counter[str]
    sizes: Floats  # of the errors: the largest, or all where a percentile is judged
    excerpt: Floats  # the golden model's values about the largest error, and the Verilog's
    spread: Ints  # of the errors, between EDGES times the budget

    @classmethod
    def of(cls, compared: Compared, budgets: Budgets) -> "Stage":
        name, q, golden, verilog, decisions, differing = compared
        budget, error = getattr(budgets, re.sub(r"\W+", "_", name)), verilog - golden
        size = np.abs(error)
        sums = {"values": len(size), "within": np.sum(size <= budget), "noise": np.sum(size**2)}
        sums |= {"power": np.sum(golden**2.0), "decisions": decisions, "differing": differing}
        first = max(int(size.argmax()) - EXCERPT // 2, 0) if len(size) else 0
        excerpt = np.array([x[first : first + EXCERPT] for x in (golden, verilog)])
        spread, _ = np.histogram((error / budget).clip(EDGES[0], EDGES[-1]), EDGES)
        seen = Range.of(name, q, verilog) if q else None
        kept = size if TERMS[name].percentile < 100 else size.max(initial=0, keepdims=True)
        return cls(name, budget, seen, Counter(sums), kept, excerpt, spread)

    @property
    def worst(self) -> float:
        return float(self.sizes.max(initial=0))

    def __add__(self, other: "Stage") -> "Stage":
        return replace(
            max(self, other, key=lambda stage: (stage.worst, stage.excerpt.size)),
            range=self.range and other.range and self.range + other.range,
            counts=self.counts + other.counts,
            sizes=np.r_[self.sizes, other.sizes],
            spread=self.spread + other.spread,
        )

    def row(self) -> dict[str, Any]:
        (unit, percentile, share), n = TERMS[self.name], self.counts
        judged = np.percentile(self.sizes, percentile, method="inverted_cdf") if n["values"] else 0
        allowed, noise, power = int(share * n["decisions"]), n["noise"], n["power"]
        return {
            "stage": self.name,
            "format": str(self.range.format) if self.range else "",
            "unit": unit,
            "values": n["values"],
            "max_error": self.worst,
            "rms_error": float(np.sqrt(noise / max(n["values"], 1))),
            "sqnr_db": float(10 * np.log10(power / noise)) if noise and power else np.inf,
            "percentile": percentile,
            "judged_error": float(judged),
            "budget": self.budget,
            "within_percent": 100.0 * n["within"] / n["values"] if n["values"] else 100.0,
            "decisions": n["decisions"],
            "differing": n["differing"],
            "may_differ": allowed,
            "passed": bool(judged <= self.budget and n["differing"] <= allowed),
        }
