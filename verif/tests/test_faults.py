"""Sensor faults: their text, and what each does to a trace."""

import numpy as np
import pytest

from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.formats import SAMPLE
from vitalvote.verif.recordings.framing import Trace
from vitalvote.verif.recordings.recording import Kind
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.fault_spec import parse_fault
from vitalvote.verif.stimulus.faults import KINDS, Fault, inject
from vitalvote.verif.tests.helpers import steady

TIME = np.arange(5000) / 250
SINE = Trace("X", Kind.PPG, 1000 * np.sin(2 * np.pi * TIME))  # a swing of 2000
DURING = slice(1000, 3500)


def faulty(text):
    return inject(SINE, [parse_fault(text)]).values


@pytest.mark.parametrize("kind", KINDS)
def test_a_fault_changes_its_span_and_nothing_else(kind):
    amount = ":amount=0.3" * (kind == "delay")
    same = faulty(f"X:{kind}:4-14{amount}") == SINE.values
    assert same[:1000].all() and same[3500:].all() and same[DURING].mean() < 0.7


def test_what_each_kind_does():
    clean = SINE.values[DURING]
    assert np.ptp(faulty("X:hold:4-14")[DURING]) == 0
    assert (faulty("X:rail:4-14")[DURING] == SAMPLE.highest).all()
    assert faulty("X:lead-off:4-14")[DURING].std() == pytest.approx(10, rel=0.1)
    assert np.isnan(faulty("X:missing:4-14:amount=.3")[DURING]).mean() == pytest.approx(
        0.3, abs=0.03
    )
    np.testing.assert_allclose(faulty("X:gain:4-14:amount=3")[DURING], 3 * clean, atol=1e-6)
    np.testing.assert_allclose(faulty("X:delay:4-14:amount=0.5")[DURING], -clean, atol=1e-6)
    for text, hz, size in (("mains:4-14:hz=60", 60, 2000), ("drift:4-14:amount=3", 0.2, 3000)):
        spectrum = np.abs(np.fft.rfft(faulty(f"X:{text}")[DURING] - clean)) / 1250
        assert (spectrum.argmax() / 10, spectrum.max()) == pytest.approx((hz, size), rel=0.01)


def test_motion_noise_comes_from_a_record(tmp_path):
    (tmp_path / "n.csv").write_text(
        "time_s,n\n" + "".join(f"{t},{np.sin(14 * np.pi * t)}\n" for t in TIME)
    )
    added = (faulty(f"X:motion:4-14:record={tmp_path}/n.csv:amount=2") - SINE.values)[DURING]
    assert np.abs(np.fft.rfft(added))[1:].argmax() + 1 == 70
    assert added.std() == pytest.approx(4000, rel=0.01)


def test_transient_intermittent_and_permanent():
    def seconds_lost(span):
        return np.flatnonzero(np.isnan(faulty(f"X:missing:{span}")[::250])).tolist()

    assert seconds_lost("3-5") == [3, 4]
    assert seconds_lost("3-5:every=8") == [3, 4, 11, 12, 19]
    assert seconds_lost("17") == seconds_lost("17-") == [17, 18, 19]


@pytest.mark.parametrize(("kind", "bpm"), [("double", 150), ("halve", 37.5)])
def test_doubling_and_halving_change_the_count(kind, bpm):
    wiring = wire(steady(), faults=[Fault(name, kind, 20) for name in ("ii", "pleth")])
    vitals = replay(wiring, engine="golden").vitals
    np.testing.assert_allclose(vitals[["hr_a", "hr_b"]][40:55], bpm, rtol=0.05)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("X", "SIGNAL:KIND:START"),
        ("X:hold:-3", "SIGNAL:KIND:START"),
        ("X:melt:3", "unknown kind 'melt'"),
        ("X:hold:5-3", "end after it starts"),
        ("X:hold:3:every=9", "needs a span with an end"),
        ("X:hold:3-9:every=2", "shorter than the period"),
        ("X:gain:3:amount=much", "needs a number"),
        ("X:gain:3:amount=nan", "finite"),
        ("X:gain:3:hz=60", "applies only to mains"),
        ("X:gain:3:size=2", "unknown key 'size'"),
        ("X:hold:30", "ends at 20 s"),
        ("X:motion:3:record=nowhere", "nowhere.hea does not exist"),
    ],
)
def test_a_bad_fault_is_named(text, cause):
    with pytest.raises(VitalvoteError, match=cause):
        faulty(text)
