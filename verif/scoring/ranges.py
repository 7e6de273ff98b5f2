"""The range that each signal of the data path takes, beside that of its format."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...golden.beats import network
from ...golden.beats.intake import Samples, at_rail, intake
from ...golden.beats.pacer_filter import pacer_filter
from ...golden.spec import beats
from ...golden.spec.formats import SAMPLE, Floats, Q, WordLengths
from ...golden.spec.network import LAYERS, own_weights
from ...hdl.beats.pacer_filter import RISE


@dataclass(frozen=True)
class Range:
    signal: str
    format: Q
    least: float
    greatest: float
    saturations: int
    model: str = "verilog"

    @classmethod
    def of(cls, signal: str, q: Q, values: Floats, model: str = "verilog") -> "Range":
        """A value at or past an end of the format has saturated, unless that end is zero."""
        low, high = q.values([q.lowest, q.highest])
        saturated = np.sum((values >= high) | (values <= low) & (low < 0))
        ends = (values.min(), values.max()) if len(values) else (np.inf, -np.inf)
        return cls(signal, q, float(ends[0]), float(ends[1]), int(saturated), model)

    def __add__(self, other: "Range") -> "Range":
        return replace(
            self,
            least=min(self.least, other.least),
            greatest=max(self.greatest, other.greatest),
            saturations=self.saturations + other.saturations,
        )

    def row(self) -> dict[str, Any]:
        """The headroom is the number of top bits that were never needed."""
        q, seen = self.format, self.least <= self.greatest
        codes = np.floor(np.array([self.least, self.greatest]) / q.lsb) if seen else [0, 0]
        needed = max(~int(codes[0]), int(codes[1]), 0).bit_length() + q.signed
        return {
            "signal": self.signal,
            "format": str(q),
            "least": self.least if seen else np.nan,
            "greatest": self.greatest if seen else np.nan,
            "headroom_bits": q.bits - needed,
            "saturations": self.saturations,
            "model": self.model,
        }


def inner_ranges(ecg: Samples, ppg: Samples, words: WordLengths) -> Iterator[Range]:
    """Of what is no stage's output. The golden model shows how far past its format a value went."""
    for name, samples, sensor in (("ecg", ecg, beats.ECG), ("pulse", ppg, beats.PULSE)):
        usable = samples.valid & ~at_rail(samples, sensor)
        slope = np.diff(samples.value)[usable[1:] & usable[:-1]]
        yield Range.of(f"{name} sample", SAMPLE, samples.value[samples.valid], "golden")
        yield Range.of(f"{name} slope", Q(True, sensor.slope_bits), slope, "golden")
    rise = pacer_filter(intake(ecg, beats.ECG)[0], at_rail(ecg, beats.ECG), None)[0]
    yield Range.of("ecg rise", RISE, rise, "golden")
    weights, rows = own_weights(words), {"input": network.front_end(rise)}
    yield Range.of("network input", words.activation, rows["input"], "golden")
    for layer in LAYERS:
        total = network.sums(layer, rows, weights[layer.name])
        rows[layer.name] = network.saturated(layer, total)
        kept = np.maximum(total, 0) if layer.relu else total
        yield Range.of(f"network {layer.name}", words.activation, kept, "golden")
