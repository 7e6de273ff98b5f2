"""The Verilog's error against the golden model, stage by stage.

Each stage gets the golden model's input, quantised, and so does the golden model's own stage. Its
error is therefore its own. The last stages run the whole core, so they include everything.
"""

from collections.abc import Iterator
from dataclasses import replace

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
from ...golden.spec.formats import DEFAULT_WORDS, Floats, Q, WordLengths
from ...golden.spec.network import own_weights
from ...golden.spec.settings import Settings
from ...golden.spec.timing import FRAME_HZ, TICK_HZ
from ...golden.voting.correlator import Correlator
from ..conversion.convert import simulated
from ..replay.columns import Columns, columns, to_codes, to_units
from ..replay.compiled import Simulation
from ..replay.engines import Inputs, Outputs, run_top
from ..replay.network import run_network
from .matching import match_beats, unmatched
from .stage import Compared


def measure(ecg: Samples, ppg: Samples, settings: Settings) -> Iterator[Compared]:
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
        yield Compared(f"{name} filter", band_q, band, got["band"])
        yield Compared(f"{name} envelope", envelope_q, envelope, got["envelope"])
        yield _heights(envelope, words)
        yield _rates(peak_picker(envelope), thresholds, health, words)

    inputs = Inputs({"ecg": ecg, "ppg": ppg}, settings)
    reference = replace(inputs, settings=replace(settings, word_lengths=DEFAULT_WORDS))
    golden, verilog = run_top("core", reference, "golden"), run_top("core", inputs, "rtl")
    yield _correlation(golden.ticks, settings)
    yield from _end_to_end(golden, verilog, words)
    yield _logits(ecg, words)


def _logits(ecg: Samples, words: WordLengths) -> Compared:
    """Its decisions are the beats, and their kinds."""
    want, (got,) = network(ecg, own_weights()), run_network([ecg], words=words)
    times = [reading.beats_frame / FRAME_HZ for reading in (want, got)]
    pairs = match_beats(times[0], times[1])
    renamed = int(np.sum(want.ventricular[pairs.reference] != got.ventricular[pairs.found]))
    logits = want.logits.ravel(), got.logits.ravel()
    return Compared(
        "network logits", words.activation, *logits, len(want.beats), unmatched(*times) + renamed
    )


def _verilog(block: str, inputs: Columns, words: WordLengths, **formats: Q) -> Columns:
    codes = Simulation(simulated(block, words)).run(to_codes(inputs, words, **formats))
    return to_units(codes, words, **formats)


def _heights(envelope: Floats, words: WordLengths) -> Compared:
    q = spec.pulse_formats(words)[1]
    envelope = q.values(q.codes(envelope))
    want, got = (
        peak_picker(envelope),
        _verilog("peak_picker", {"envelope": envelope}, words, envelope=q),
    )
    heights = want.height[want.found], got["peak_height"][want.found]
    differing = int(np.sum(want.found != got["peak_found"]))
    return Compared("peak height", words.height, *heights, int(want.found.sum()), differing)


def _rates(
    peaks: Peaks, thresholds: spec.Thresholds, health: Health, words: WordLengths
) -> Compared:
    beats, tick = beat_picker(peaks, thresholds), tick_flags(len(peaks.found))
    want = columns(reading=rate_counter(beats, health, tick))
    got = _verilog(
        "rate_counter", columns(beat=beats, health=health, tick=tick, health_corrupt=0), words
    )
    valid = want["reading_valid"]
    differing = int(np.sum(valid != got["reading_valid"][tick]))
    rates = want["reading_bpm"][valid], got["reading_bpm"][tick][valid]
    return Compared("rate", words.rate, *rates, len(valid), differing)


def _correlation(ticks: Columns, settings: Settings) -> Compared:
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
    return Compared("r", words.r, *values, len(defined), int(differing.sum()))


def _end_to_end(golden: Outputs, verilog: Outputs, words: WordLengths) -> Iterator[Compared]:
    for group, beats in golden.events.items():
        want, got = ((b["frame"] - b["late"]) / FRAME_HZ for b in (beats, verilog.events[group]))
        pairs = match_beats(want, got)
        times = want[pairs.reference], got[pairs.found]
        yield Compared("beats, end to end", None, *times, len(want), unmatched(want, got))

    want_s, got_s = (
        {name: values[TICK_HZ - 1 :: TICK_HZ] for name, values in run.ticks.items()}
        for run in (golden, verilog)
    )
    decided = ("vote_valid", "vote_case", "vote_mode", "vote_alarm")
    differing = np.any([want_s[name] != got_s[name] for name in decided], axis=0)
    shown = (want_s["vote_valid"] != 0) & (got_s["vote_valid"] != 0)
    rates = want_s["vote_bpm"][shown], got_s["vote_bpm"][shown]
    yield Compared("voted rate, end to end", words.rate, *rates, len(shown), int(differing.sum()))
