import numpy as np

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.beats.qrs_detector import qrs_detector
from vitalvote.golden.beats.rate_counter import rate_counter
from vitalvote.golden.series import held, tick_flags
from vitalvote.verif.benches.bench import Bench
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.benches.vectors import patient_samples
from vitalvote.verif.replay.columns import columns


def stimulus():
    ecg, _ = patient_samples(4)
    return columns(ecg=ecg) | {"low_bpm": 40, "high_bpm": np.repeat([140, 100], [750, 250])}


def golden(given):
    beats, health, *_ = qrs_detector(
        Samples(given["ecg_value"], given["ecg_valid"]), screened=False
    )
    tick = tick_flags(len(beats.found))
    each_tick = columns(rate=rate_counter(beats, health, tick))
    bpm = each_tick["rate_bpm"]
    within = (given["low_bpm"][tick] < bpm) & (bpm < given["high_bpm"][tick])
    table = {name: held(np.flatnonzero(tick), rows, len(tick)) for name, rows in each_tick.items()}
    return table | {"tick": tick, "alarm": ~held(np.flatnonzero(tick), within, len(tick))}


BENCH = Bench("single", stimulus, golden, 2400, {"rate_bpm": WORDS.rate.lsb}, short=260)
matches, gaps, reset = BENCH.standard_tests()


def test_single(simulate):
    simulate(BENCH)
