"""The ECG network's shape, its file of weights and its golden model."""

import json
from pathlib import Path

import numpy as np
import pytest

from vitalvote.golden.beats import network as golden
from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.spec import network as spec
from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.network import Output
from vitalvote.golden.spec.timing import FRAME_HZ, frames
from vitalvote.verif.scoring.matching import match_beats

WEIGHTS = spec.load_weights()
TIME_S = np.arange(frames(30)) / FRAME_HZ
# Each wave's time from the QRS and its width, in seconds, and its height in µV.
P_WAVE = [(-0.16, 0.022, 150)]
NORMAL = [(-0.025, 0.008, -100), (0, 0.01, 1100), (0.028, 0.009, -250), (0.25, 0.05, 280)]
WIDE = [(0, 0.032, -1500), (0.06, 0.02, -300), (0.2, 0.05, 600)]


def waves(at_s, shape):
    since = TIME_S[:, None] - np.asarray(at_s)
    return sum(uv * np.exp(-(((since - s) / width) ** 2) / 2).sum(axis=1) for s, width, uv in shape)


def read(uv, valid=True):
    uv = np.round(uv + np.random.default_rng(0).normal(0, 5, len(uv)))
    return golden.network(Samples(uv, np.ones(len(uv), bool) & valid), WEIGHTS)


def share(reading, output, from_s):
    return reading.says(output)[frames(from_s) // spec.STEP_FRAMES :].mean()


def test_the_shape_fits_a_small_fpga():
    weights = {x: spec.columns(x) * x.width for x in spec.LAYERS}
    assert sum(weights.values()) * spec.WEIGHT.bits <= 12 * 4096  # block RAMs of an iCE40
    assert sum(count * FRAME_HZ / x.every for x, count in weights.items()) < 450_000
    assert sum(2 * spec.rows_kept(x) * x.width for x in spec.BY_NAME.values()) < 32 * 1024


@pytest.mark.parametrize("gain, offset_uv", [(1, 0), (-0.3, 300_000), (4, -300_000)])
def test_beats_are_found_from_power_up_at_any_size(gain, offset_uv):
    at_s = np.arange(0.7, 29, 0.8)
    reading = read(offset_uv + gain * waves(at_s, P_WAVE + NORMAL))
    found_s = reading.beats_frame / FRAME_HZ
    assert len(match_beats(at_s, found_s, 0.06).found) == len(at_s) == len(found_s)
    assert not reading.ventricular.any()
    assert not any(share(reading, x, 2) for x in (Output.VT, Output.VF, Output.UNREADABLE))


@pytest.mark.parametrize("shape", [[(0, 1, 0)], P_WAVE], ids=["asystole", "p_waves"])
def test_a_still_heart_has_no_beats_and_is_readable(shape):
    reading = read(waves(np.arange(0.7, 30, 0.7), shape))
    assert len(reading.beats) <= 1 and not share(reading, Output.UNREADABLE, 2)


@pytest.mark.parametrize("bpm", [125, 170, 230])
def test_vt_is_told_within_five_seconds_and_counted(bpm):
    run_s = np.arange(15, 30, 60 / bpm)
    reading = read(waves(np.arange(0.2, 15, 0.8), P_WAVE + NORMAL) + waves(run_s, WIDE))
    assert not reading.says(Output.VT)[: frames(15) // spec.STEP_FRAMES].any()
    assert share(reading, Output.VT, 20) > 0.9
    assert abs(np.sum(reading.beats_frame > frames(14.9)) - np.sum(run_s < 29.5)) <= 2


def test_loud_noise_is_unreadable():
    noise = np.convolve(np.random.default_rng(1).normal(0, 600, len(TIME_S)), np.ones(3), "same")
    assert share(read(noise), Output.UNREADABLE, 4) > 0.9


def test_the_outputs_do_not_look_ahead():
    uv = waves(np.arange(0.7, 29, 0.8), NORMAL)
    whole, part = read(uv).logits, read(uv[:4001]).logits
    assert len(part) == 1001 and np.allclose(part, whole[:1001])


def test_an_upset_is_flushed_and_pieces_join(monkeypatch):
    inputs = np.random.default_rng(2).normal(0, 1, (9000, 2))
    upset = np.r_[np.full((500, 2), 9), inputs[500:]]
    whole, other = golden.logits(inputs, WEIGHTS), golden.logits(upset, WEIGHTS)
    differ = np.flatnonzero((np.abs(whole - other) > 1e-9).any(axis=1)) * spec.STEP_FRAMES
    assert frames(16) < differ[-1] - 1000 <= spec.MEMORY_FRAMES
    monkeypatch.setattr(golden, "BLOCK_FRAMES", 4096)
    assert np.allclose(golden.logits(inputs, WEIGHTS), whole)


def test_the_picker_counts_to_350_a_minute_and_takes_each_peak_once():
    tops = np.round(5 + np.arange(50) * 60 * FRAME_HZ / spec.STEP_FRAMES / 350).astype(int)
    logit = np.full(600, -5.0)
    logit[tops - 1], logit[tops], logit[tops + 1], logit[tops + 3] = 1, 3, 3, 2
    assert (golden.pick_beats(logit) // spec.STEP_FRAMES).tolist() == (tops - 1).tolist()


@pytest.mark.parametrize(("after", "frame"), [(40, 0), (12, 0), (11, 1), (4, 1), (2, 2), (1, 3)])
def test_a_beat_is_timed_to_the_frame_in_which_its_logit_crossed_zero(after, frame):
    assert golden.pick_beats(np.array([-4.0, -4, after])).tolist() == [2 * spec.STEP_FRAMES + frame]


def test_a_lead_with_no_samples_has_no_beats():
    assert not len(read(waves(np.arange(0.7, 29, 0.8), NORMAL), valid=False).beats)
    assert not len(read(np.zeros(0)).logits)


def test_weights_come_back_as_they_were_written(tmp_path):
    (tmp_path / "w").write_text(spec.weights_text(WEIGHTS, "a test"))
    assert all((w == WEIGHTS[name]).all() for name, w in spec.load_weights(tmp_path / "w").items())


@pytest.mark.parametrize(
    "spoil, cause",
    [
        (lambda file: file.pop("codes"), "no table of `codes`"),
        (lambda file: file["layers"].pop(), "another shape"),
        (lambda file: file["codes"].pop("beats"), "beats must have 2 rows of 21"),
        (lambda file: file["codes"]["bank"][3].pop(), "bank must have 20 rows of 21"),
        (lambda file: file["codes"]["bank"][3].__setitem__(0, 32), "bank has 32"),
        (lambda file: file["codes"]["bank"][3].__setitem__(0, 0.5), "bank has 0.5"),
    ],
)
def test_a_bad_file_of_weights_is_refused_with_its_cause(tmp_path, spoil, cause):
    content = json.loads(spec.WEIGHTS_FILE.read_text())
    spoil(content)
    (tmp_path / "w").write_text(json.dumps(content))
    with pytest.raises(VitalvoteError, match=cause):
        spec.load_weights(tmp_path / "w")


@pytest.mark.parametrize("path, cause", [("absent", "cannot read"), (__file__, "not JSON")])
def test_what_is_no_file_of_weights_is_refused(path, cause):
    with pytest.raises(VitalvoteError, match=cause):
        spec.load_weights(Path(path))
