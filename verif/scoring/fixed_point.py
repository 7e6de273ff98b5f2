"""The Verilog's error against the golden model, stage by stage.

Each stage gets the golden model's input, quantised, and so does the golden model's own stage. Its
error is therefore its own. The last stages run the whole core, so they include everything.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...golden.beats.beat_picker import beat_picker
from ...golden.beats.intake import Health, Samples, intake
from ...golden.beats.network import network
from ...golden.beats.peak_picker import Peaks, peak_picker
from ...golden.beats.pulse_filter import pulse_filter
from ...golden.beats.qrs_filter import qrs_filter
from ...golden.beats.rate_counter import rate_counter
from ...golden.series import delayed, tick_flags
from ...golden.spec import beats as spec
from ...golden.spec.formats import Floats, Ints, Q, WordLengths
from ...golden.spec.network import ACTIVATION, load_weights
from ...golden.spec.settings import Settings
from ...golden.spec.timing import FRAME_HZ, TICK_HZ
from ...golden.voting.correlator import Correlator
from ..conversion.convert import simulated
from ..replay.columns import Columns, columns, to_codes, to_units
from ..replay.compiled import Simulation
from ..replay.engines import Inputs, Outputs, run_top
from ..replay.network import run_network
from .matching import match_beats, unmatched

EXCERPT = 1500  # values of each stage that are drawn
EDGES = np.linspace(-2, 2, 162)  # of a histogram; its outermost bins take all that is beyond


@dataclass(frozen=True)
class Budget:
    """What a stage may cost, whatever the word lengths."""

    unit: str
    error: float
    share: float = 1.0  # of values that must be within `error`
    differing: float = 0.0  # share of decisions that may differ


# The detectors' floor is an envelope of 70. An envelope may be 5% of that off, and a filter's
# output a 24th as much. The voted rate's budget is half a beat, and a quarter of that is the
# divider's. A decision that flips near a threshold moves the rate for seconds, hence the shares.
BUDGETS = {
    "qrs filter": Budget("µV/frame", 0.15),
    "qrs envelope": Budget("µV", 3.5),
    "pulse filter": Budget("counts/frame", 0.15),
    "pulse envelope": Budget("counts", 3.5),
    "peak height": Budget("octaves", 0.03),
    "rate": Budget("bpm", 0.125),
    "r": Budget("", 0.005),
    "beats, end to end": Budget("s", 0.02, share=0.99, differing=0.01),
    "voted rate, end to end": Budget("bpm", 0.5, share=0.99, differing=0.01),
    "network logits": Budget("", 0.0625, differing=0.01),  # a chance moves by a quarter of that
    "respiration": Budget("/min", 0.125, share=0.99),
    "signature mean": Budget("own", 0.01),
    "signature deviation": Budget("own", 0.05),
    "fuzzy status": Budget("points", 1, differing=0.002),
    "glucose": Budget("mmol/L", 0.01, share=0.99, differing=0.01),
}


@dataclass(frozen=True)
class Stage:
    """What is kept of a comparison, which does not grow with its length."""

    name: str
    format: Q | None
    counts: Counter[str]
    worst: float  # the size of the largest error
    excerpt: Floats  # the golden model's values about that, and the Verilog's
    spread: Ints  # of the errors, between EDGES times the budget

    @classmethod
    def of(
        cls,
        name: str,
        format: Q | None,
        golden: Floats,
        verilog: Floats,
        decisions: int = 0,
        differing: int = 0,
    ) -> "Stage":
        budget, error = BUDGETS[name].error, verilog - golden
        size = np.abs(error)
        sums = {"values": len(size), "within": np.sum(size <= budget), "noise": np.sum(size**2)}
        sums |= {"power": np.sum(golden**2.0), "decisions": decisions, "differing": differing}
        first = max(int(size.argmax()) - EXCERPT // 2, 0) if len(size) else 0
        excerpt = np.array([x[first : first + EXCERPT] for x in (golden, verilog)])
        spread, _ = np.histogram((error / budget).clip(EDGES[0], EDGES[-1]), EDGES)
        return cls(name, format, Counter(sums), float(size.max(initial=0)), excerpt, spread)

    def __add__(self, other: "Stage") -> "Stage":
        worse = max(self, other, key=lambda stage: (stage.worst, stage.excerpt.size))
        return replace(worse, counts=self.counts + other.counts, spread=self.spread + other.spread)

    def row(self) -> dict[str, Any]:
        budget, n = BUDGETS[self.name], self.counts
        within, noise, power = (
            n["within"] / n["values"] if n["values"] else 1,
            n["noise"],
            n["power"],
        )
        return {
            "stage": self.name,
            "format": str(self.format or ""),
            "unit": budget.unit,
            "values": n["values"],
            "max_error": self.worst,
            "rms_error": float(np.sqrt(noise / max(n["values"], 1))),
            "sqnr_db": float(10 * np.log10(power / noise)) if noise and power else np.inf,
            "budget": budget.error,
            "within_percent": 100.0 * within,
            "decisions": n["decisions"],
            "differing": n["differing"],
            "passed": within >= budget.share
            and n["differing"] <= budget.differing * n["decisions"],
        }


def measure(ecg: Samples, ppg: Samples, settings: Settings) -> Iterator[Stage]:
    """A stage that both channels have comes twice."""
    words = settings.word_lengths
    channels = (
        ("qrs", ecg, spec.ECG, qrs_filter, spec.qrs_formats, spec.QRS_THRESHOLDS),
        ("pulse", ppg, spec.PULSE, pulse_filter, spec.pulse_formats, spec.PULSE_THRESHOLDS),
    )
    for name, samples, sensor, golden_filter, formats, thresholds in channels:
        slope, health = intake(samples, sensor)
        (band, envelope, _), (band_q, envelope_q) = golden_filter(slope), formats(words)
        got = _verilog(f"{name}_filter", {"slope": slope}, words, band=band_q, envelope=envelope_q)
        yield Stage.of(f"{name} filter", band_q, band, got["band"])
        yield Stage.of(f"{name} envelope", envelope_q, envelope, got["envelope"])
        yield _heights(envelope, words)
        yield _rates(peak_picker(envelope), thresholds, health, words)

    inputs = Inputs({"ecg": ecg, "ppg": ppg}, settings)
    golden, verilog = run_top("core", inputs, "golden"), run_top("core", inputs, "rtl")
    yield _correlation(golden.ticks, settings)
    yield from _end_to_end(golden, verilog, words)


def measure_network(ecg: Samples) -> Stage:
    """Its decisions are the beats, and their kinds."""
    want, (got,) = network(ecg, load_weights()), run_network([ecg])
    times = [reading.beats_frame / FRAME_HZ for reading in (want, got)]
    pairs = match_beats(times[0], times[1])
    renamed = int(np.sum(want.ventricular[pairs.reference] != got.ventricular[pairs.found]))
    logits = want.logits.ravel(), got.logits.ravel()
    return Stage.of(
        "network logits", ACTIVATION, *logits, len(want.beats), unmatched(*times) + renamed
    )


def _verilog(block: str, inputs: Columns, words: WordLengths, **formats: Q) -> Columns:
    codes = Simulation(simulated(block, words)).run(to_codes(inputs, words, **formats))
    return to_units(codes, words, **formats)


def _heights(envelope: Floats, words: WordLengths) -> Stage:
    q = spec.pulse_formats(words)[1]
    envelope = q.values(q.codes(envelope))
    want, got = (
        peak_picker(envelope),
        _verilog("peak_picker", {"envelope": envelope}, words, envelope=q),
    )
    heights = want.height[want.found], got["peak_height"][want.found]
    differing = int(np.sum(want.found != got["peak_found"]))
    return Stage.of("peak height", words.height, *heights, int(want.found.sum()), differing)


def _rates(peaks: Peaks, thresholds: spec.Thresholds, health: Health, words: WordLengths) -> Stage:
    beats, tick = beat_picker(peaks, thresholds), tick_flags(len(peaks.found))
    want = columns(reading=rate_counter(beats, health, tick))
    got = _verilog(
        "rate_counter", columns(beat=beats, health=health, tick=tick, health_corrupt=0), words
    )
    valid = want["reading_valid"]
    differing = int(np.sum(valid != got["reading_valid"][tick]))
    rates = want["reading_bpm"][valid], got["reading_bpm"][tick][valid]
    return Stage.of("rate", words.rate, *rates, len(valid), differing)


def _correlation(ticks: Columns, settings: Settings) -> Stage:
    words, correlator = settings.word_lengths, Correlator()
    x, y = (words.rate.values(words.rate.codes(ticks[f"{name}_bpm"])) for name in "ab")
    x, valid = delayed(x, 1), delayed(ticks["a_valid"], 1) & ticks["b_valid"]
    threshold = words.r_threshold.code(settings.r_threshold) * words.r_threshold.lsb
    rows = zip(x.tolist(), y.tolist(), valid.tolist(), strict=True)
    want = columns(result=[correlator.step(*row, threshold) for row in rows])
    given = columns(x=x, y=y, valid=valid, threshold=threshold)
    got = _verilog("correlator", given, words, x=words.rate, y=words.rate)
    defined = want["result_defined"]
    differing = (want["result_above"] != got["result_above"]) | (defined != got["result_defined"])
    values = want["result_r"][defined], got["result_r"][defined]
    return Stage.of("r", words.r, *values, len(defined), int(differing.sum()))


def _end_to_end(golden: Outputs, verilog: Outputs, words: WordLengths) -> Iterator[Stage]:
    for group, beats in golden.events.items():
        want, got = ((b["frame"] - b["late"]) / FRAME_HZ for b in (beats, verilog.events[group]))
        pairs = match_beats(want, got)
        times = want[pairs.reference], got[pairs.found]
        yield Stage.of("beats, end to end", None, *times, len(want), unmatched(want, got))

    want_s, got_s = (
        {name: values[TICK_HZ - 1 :: TICK_HZ] for name, values in run.ticks.items()}
        for run in (golden, verilog)
    )
    decided = ("vote_valid", "vote_case", "vote_mode", "vote_alarm")
    differing = np.any([want_s[name] != got_s[name] for name in decided], axis=0)
    shown = (want_s["vote_valid"] != 0) & (got_s["vote_valid"] != 0)
    rates = want_s["vote_bpm"][shown], got_s["vote_bpm"][shown]
    yield Stage.of("voted rate, end to end", words.rate, *rates, len(shown), int(differing.sum()))
