"""What the resampler's filter passes and stops, on the golden model."""

import numpy as np
import pytest

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.io.resampler import resampler
from vitalvote.golden.spec.resampling import SAMPLE_RATES, Resampling
from vitalvote.golden.spec.timing import FRAME_HZ

RATES = [100, 125, 128, 200, 256, 300, 360, 500, 512, 1000, 1024, 1999, 2000]
OFFSET_UV = 300_000


def through(sample_hz, tone_hz):
    """A tone of 1 mV on an electrode's offset: its frames, and the tone at their times."""
    plan, at = Resampling(sample_hz), np.arange(2 * sample_hz) / sample_hz
    given = Samples(OFFSET_UV + 1000 * np.cos(2 * np.pi * tone_hz * at), np.ones(len(at), bool))
    frames = resampler(given, plan).value[FRAME_HZ:] - OFFSET_UV
    times = 1 + np.arange(FRAME_HZ) / FRAME_HZ - plan.delay / sample_hz
    return frames, 1000 * np.cos(2 * np.pi * tone_hz * times)


@pytest.mark.parametrize("sample_hz", RATES)
def test_the_band_of_an_ecg_passes_within_two_percent(sample_hz):
    for tone_hz in (0, 1, 10, 17, 25):
        np.testing.assert_allclose(*through(sample_hz, tone_hz), rtol=0, atol=20)


@pytest.mark.parametrize("sample_hz", [rate for rate in RATES if rate > 2 * 167])
def test_what_would_fold_into_that_band_is_60_db_down(sample_hz):
    for tone_hz in range(167, sample_hz // 2 + 1, 3):
        assert np.abs(through(sample_hz, tone_hz)[0]).max() < 1, tone_hz


def test_a_new_offset_after_a_gap_does_not_ring():
    value = np.r_[np.full(100, OFFSET_UV), np.zeros(20), np.full(100, -OFFSET_UV)]
    frames = resampler(Samples(value, value != 0), Resampling(360))
    assert set(frames.value[frames.valid]) == {OFFSET_UV, -OFFSET_UV}


def test_at_every_rate_the_weights_fit_the_accumulator():
    for plan in map(Resampling, SAMPLE_RATES):
        offsets = np.arange(-plan.delay, plan.delay)[:, None] + np.arange(plan.phases) / plan.phases
        assert np.abs(plan.weights(offsets)).sum(axis=0).max() < 3
