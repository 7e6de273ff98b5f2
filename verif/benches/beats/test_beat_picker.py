import cocotb
import numpy as np

from vitalvote.golden.beats.beat_picker import beat_picker
from vitalvote.golden.beats.peak_picker import Peaks
from vitalvote.golden.spec import beats as spec
from vitalvote.verif.benches.bench import Bench
from vitalvote.verif.benches.vectors import where_found


def peaks(*spaced):
    """Peaks from (frames since the last one, height)."""
    at = np.cumsum([gap for gap, _ in spaced])
    table = {
        "peak_found": np.zeros(at[-1] + 300, dtype=bool),
        "peak_height": np.zeros(at[-1] + 300),
    }
    table["peak_found"][at], table["peak_height"][at] = True, [height for _, height in spaced]
    return table


def stimulus():
    """Beats, weak beats, noise, a spike, full scale and pauses, none right on a threshold."""
    beat = [(70, 6.1), (130, 10)]
    weak = [(70, 5), (130, 8.05), (50, 6)]
    noisy = [(100, 8.9), (100, 10)]
    spike = [(200, 17), *beat * 8]
    pauses = [(700, 6.6), (600, 7.6), (200, 6.7), (200, 5.5), (400, 31.98), (60, 0)]
    return peaks((5, 10), *beat * 3, *weak, *beat, *spike, *noisy * 8, *pauses, *beat * 3)


def golden(given):
    found = Peaks(given["peak_found"], given["peak_height"])
    return where_found(beat=beat_picker(found, spec.QRS_THRESHOLDS))


BENCH = Bench("beat_picker", stimulus, golden, most_cycles=730, short=1200)
matches, gaps, reset = BENCH.standard_tests()

STEADY = [(200, 10)] * 4


async def beats_in(dut, *spaced):
    got = await BENCH.verify(dut, peaks(*spaced))
    at = np.flatnonzero(got["beat_found"])
    return (at - got["beat_late"][at]).tolist()


@cocotb.test()
async def search_back_finds_the_higher_of_two_weak_peaks(dut):
    assert (await beats_in(dut, *STEADY, (140, 7.9), (60, 8.1), (200, 10)))[4:] == [1000, 1200]


@cocotb.test()
async def a_t_wave_is_no_beat_but_the_same_peak_later_is(dut):
    assert (await beats_in(dut, *STEADY, (70, 9.1), (130, 10), (90, 9.1)))[4:] == [1000, 1090]


@cocotb.test()
async def in_noise_one_early_peak_is_dropped_but_a_doubled_rate_is_followed(dut):
    noisy = [(100, 8), (100, 10)] * 8
    found = await beats_in(dut, (5, 10), *noisy, *[(100, 9.8)] * 8)
    assert np.diff(found)[8:].tolist() == [200, *[100] * 6]


@cocotb.test()
async def peaks_under_the_floor_never_count(dut):
    assert await beats_in(dut, *[(200, 7.3)] * 8, (200, 7.45)) == [1800]


@cocotb.test()
async def a_second_peak_after_every_beat_is_not_counted_but_an_even_rhythm_is(dut):
    assert np.diff(await beats_in(dut, (5, 10), *[(55, 10), (195, 10)] * 4)).tolist() == [250] * 4
    assert np.diff(await beats_in(dut, *[(55, 10)] * 14))[-6:].tolist() == [55] * 6


def test_beat_picker(simulate):
    simulate(BENCH)
