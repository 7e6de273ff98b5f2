"""What the tests of the boards share: signals in through the chips, and packets out."""

import pandas as pd
import pytest

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.spec.formats import WordLengths
from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.spec.timing import TICK_HZ
from vitalvote.verif.benches.io.rig import FINGER, FastRig, play, smooth, uart_bytes
from vitalvote.verif.replay.packets import Decoder
from vitalvote.verif.replay.wiring import wire

# Not the defaults, so that each test also shows them to be in the image.
SETTINGS = {
    "icebreaker": Settings(high_bpm=120, latching=False),
    "ulx3s": Settings(
        high_bpm=120,
        word_lengths=WordLengths(rate_frac=3, r_frac=12),
        spo2_calibration=((0, 105), (2, 25)),
        fuzzy={"sets": {"rate1_high": [40, 50, 511, 511]}},
    ),
}
BOTH = ["icebreaker", pytest.param("ulx3s", marks=pytest.mark.long)]


def played(board, seconds, **inputs):
    seen = play(FastRig(board, SETTINGS[board]), seconds + 0.1, **inputs)
    assert not seen["ads_refusal"].any() and not seen["afe_refusal"].any()
    assert not seen["lamp_fault"].any()
    packets = list(Decoder().feed(uart_bytes(seen), final=True))
    assert not any(packet.skipped for packet in packets)
    table = pd.DataFrame(packet.fields for packet in packets)
    return seen, table.set_index(table.ticks / TICK_HZ)


def through(counts, finger=FINGER):
    """A light of about 2**20 counts, as what a finger lets through."""
    return smooth(counts * (finger / 2**20))


def signals_of(recording):
    """Raw light dims with each pulse."""
    ecg, pulse = (trace.values for trace in wire(recording, top="core").traces.values())
    return {"ecg_uv": smooth(ecg), "infrared": through(2**20 - pulse)}


def marked(seen):
    """The frames in which the board found a pacer pulse."""
    return seen["taken_pacer_pulse"][seen["taken_strobes_frame"] != 0] != 0


def taken(seen, name):
    at = seen["taken_strobes_frame"] != 0
    return Samples(seen[f"taken_{name}_value"][at], seen[f"taken_{name}_valid"][at] != 0)
