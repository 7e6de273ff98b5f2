from itertools import product

import cocotb
import numpy as np

from vitalvote.golden.alarms.wave_meter import DELAY, Means, Waveform, classify, means, wave_meter
from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.beats.qrs_detector import qrs_detector
from vitalvote.golden.series import delayed
from vitalvote.golden.spec import alarms as spec
from vitalvote.golden.spec.formats import WAVE
from vitalvote.golden.spec.vtach_table import Spectrum
from vitalvote.verif.benches.bench import Bench, full_scale
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.vectors import patient_samples
from vitalvote.verif.replay.columns import columns
from vitalvote.verif.stimulus.synthetic import WIDE_QRS, beat_times, ecg_mv

ERROR = 1.5  # in a mean: the magnitudes and the leak are each rounded down


def stimulus():
    """Sinus rhythm, waves that slow from 9 to 3 Hz, and a flat line."""
    hz = np.linspace(9, 3, 1500)
    waves = 400 * np.sin(2 * np.pi * np.cumsum(hz) / 250)
    ecg = np.r_[patient_samples(4, 80)[0].value - 120_000, waves, np.zeros(1500)].round()
    return {"wave": np.floor(qrs_detector(Samples(ecg, np.ones(len(ecg), bool))).wave)}


def golden(given):
    """A finding may be either where an error in the means would change it. A ratio may be a step
    out, and is compared once its last frame has come, where the means are large enough for that."""
    wave = given["wave"] + 0.5
    waveform, spectrum = (np.array(group, dtype=float) for group in wave_meter(wave))
    exact = np.array(means(wave))
    sure = [np.array(group) for group in classify(Means(*exact))]
    for errors in product((-ERROR, ERROR), repeat=len(exact)):
        other = classify(Means(*(exact + np.array(errors)[:, None])))
        for want, x, y, slack in zip((waveform, spectrum), other, sure, (0, 1), strict=True):
            for row, differs in zip(want, np.abs(1 * np.array(x) - y) > slack, strict=True):
                unsure = np.resize(np.repeat(differs, spec.METER_STRIDE), len(wave))
                row[delayed(unsure, spec.METER_STRIDE - 1 + DELAY)] = np.nan
    spectrum[:, np.arange(len(wave)) % spec.METER_STRIDE < DELAY - 1] = np.nan
    spectrum[:, : 2 * spec.METER_STRIDE] = np.nan
    assert np.isnan(waveform).mean() < 0.2 and np.isfinite(spectrum).mean() > 0.15
    return columns(waveform=Waveform(*waveform), spectrum=Spectrum(*spectrum))


BUDGETS = {f"spectrum_{name}": 1 for name in Spectrum._fields}
BENCH = Bench("wave_meter", stimulus, golden, 3, BUDGETS, short=300)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
async def only_slow_waves_without_a_baseline_oscillate(dut):
    got = await BENCH.verify(dut, stimulus())
    moments = [990, 2490, 3990]
    assert got["waveform_oscillating"][moments].tolist() == [0, 1, 0]
    assert got["waveform_live"][moments].tolist() == [1, 1, 0]
    assert got["spectrum_smoothness"][2499] > got["spectrum_smoothness"][999] + 16


@cocotb.test()
async def wide_beats_on_a_quiet_baseline_are_slow_but_do_not_oscillate(dut):
    ecg = np.round(1000 * ecg_mv(5, beat_times(5, 70), qrs=WIDE_QRS))
    wave = qrs_detector(Samples(ecg, np.ones(len(ecg), bool))).wave
    got = await BENCH.verify(dut, {"wave": np.floor(wave)})
    assert (
        got["spectrum_slowness"][-1] > spec.RATIO_ZERO
        and not got["waveform_oscillating"][750:].any()
    )


@cocotb.test()
async def hum_is_not_live_but_a_fast_narrow_tachycardia_is(dut):
    hum = 100 * np.sin(2 * np.pi * 19 * np.arange(750) / 250)
    got = await BENCH.verify(dut, {"wave": np.floor(hum)})
    assert got["waveform_humming"][125:].all() and not got["waveform_live"][125:].any()
    ecg = np.round(1000 * ecg_mv(4, beat_times(4, 290), qrs=((1, 0, 0.007),), t_wave_mv=0))
    wave = qrs_detector(Samples(ecg, np.ones(len(ecg), bool))).wave
    got = await BENCH.verify(dut, {"wave": np.floor(wave)})
    assert got["waveform_live"][250:].all() and not got["waveform_humming"].any()


@cocotb.test()
async def full_scale_waves(dut):
    await BENCH.verify(dut, {"wave": np.r_[full_scale(WAVE, 800), np.full(1200, WAVE.lowest)]})


def test_wave_meter(simulate):
    simulate(BENCH)
