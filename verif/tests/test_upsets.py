"""Each measure against a fault in the core itself, tried by putting that fault in."""

import json
import re
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest

from vitalvote.golden.spec import network as spec
from vitalvote.golden.spec.formats import DEFAULT_WORDS
from vitalvote.golden.spec.safety import Cause
from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.spec.timing import TICK_FRAMES, frames
from vitalvote.hdl.beats.network_program import FIRST_ROWS, RINGS, ROWS
from vitalvote.scripts.main import main
from vitalvote.verif.conversion.convert import convert, simulated
from vitalvote.verif.conversion.hierarchy import registers
from vitalvote.verif.replay.controls import inputs_for
from vitalvote.verif.replay.engines import port_codes
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.upsets.outcome import classify
from vitalvote.verif.upsets.patients import ONSET_S, patients
from vitalvote.verif.upsets.upsetter import Kind, Upset, Upsetter

FLIP, LOW, HIGH = Kind
# The curve gives 96%: an alarm would keep the signature from being learned, and so from being read.
CURVE = (0, 100), (2, 84)


@cache
def upsetter(top):
    """The patient's heart stops at ONSET_S."""
    inputs = inputs_for(
        wire(patients()[0], top=top), Settings(training_s=5, spo2_calibration=CURVE)
    )
    return Upsetter(simulated(top), port_codes(inputs))


@cache
def shipped_core():
    inputs = inputs_for(wire(patients()[0], top="core").part(0, frames(18)), Settings())
    return Upsetter(convert("core"), port_codes(inputs))


def matching(top, pattern):
    """By its path, as in `voter0.decision0.selector0.shown_bpm`, or by its outermost name."""
    names = [f"{'.'.join(r.path)}\n{r.name}" for r in registers(simulated(top).text)]
    found = [n for n, both in enumerate(names) if re.search(pattern, both, re.MULTILINE)]
    assert found, pattern
    return found


def tried(top, register, kind, *, bit=0, word=0, at_s=20, seconds=3):
    """The upset comes as a frame ends."""
    index = matching(top, register)[0] if isinstance(register, str) else register
    clean, frame = upsetter(top).clean, frames(at_s) + 7
    upset = Upset(frame, int(clean["cycles"][frame]), index, word, bit, kind)
    outputs = upsetter(top).trial(upset, frames(seconds))
    return outputs, classify(clean, outputs, frame, DEFAULT_WORDS).outcome


def fails_safe(outputs, cause):
    failed = outputs["safety_failed"].argmax()
    after = {name: values[failed + 1 :] for name, values in outputs.items()}
    assert outputs["safety_causes"][-1] == cause and after["safety_failed"].all()
    assert after["vote_alarm"].all() and after["vote_fault"].all() and not after["vote_valid"].any()
    assert np.ptp(after["heartbeat"]) == 0
    assert all(
        after[name].all() for name in ("panel_red", "panel_yellow", "panel_sound") if name in after
    )


@pytest.mark.verifies("SM-21")
def test_a_clean_run_has_no_failure_and_a_heartbeat_for_each_tick():
    clean = upsetter("core").clean
    changes = np.flatnonzero(np.diff(clean["heartbeat"]))
    assert not clean["safety_failed"].any() and (np.diff(changes) == TICK_FRAMES).all()
    assert len(changes) == len(clean["heartbeat"]) // TICK_FRAMES - 1


@pytest.mark.parametrize(
    ("register", "kind", "cause"),
    [
        ("decision0_shown_bpm", FLIP, Cause.VOTER),
        ("decision1_service_mode", FLIP, Cause.VOTER),
        ("decision0_verdict_case", LOW, Cause.VOTER),
        ("framer0_frame$", FLIP, Cause.FRAME_COUNT),
        ("^tick$", LOW, Cause.FRAME_COUNT),
        ("framer0_busy", HIGH, Cause.WATCHDOG),
        ("^done$", LOW, Cause.WATCHDOG),
        ("correlator0_running", LOW, Cause.WATCHDOG),
        ("counter0.rhythm0.classed", HIGH, Cause.WATCHDOG),
        ("guard0_sound", FLIP, 0),
        ("^safety_causes", FLIP, Cause.VOTER),
    ],
)
@pytest.mark.verifies("SM-10", "SM-20")
def test_the_core_fails_safe(register, kind, cause):
    outputs, outcome = tried("core", register, kind)
    fails_safe(outputs, cause)
    assert outcome == "detected"


@pytest.mark.parametrize(
    "register", ["counter0.rhythm0.elapsed", "counter1.rhythm0.elapsed", "counter1_state_interval"]
)
@pytest.mark.verifies("SM-17")
def test_a_stuck_timer_does_not_keep_a_rate_up_through_asystole(register):
    """Parity takes the channel out, and where there is none the second time-out fails the core."""
    outputs, outcome = tried("core", register, LOW, bit=9, at_s=ONSET_S - 1, seconds=10)
    assert outcome != "dangerous" and not outputs["vote_valid"][frames(7) :].any()
    if "interval" in register:
        fails_safe(outputs, Cause.STALE)


@pytest.mark.parametrize(
    "register",
    [
        "counter0.rhythm0.elapsed",
        "counter0.rhythm0.state_closed",
        "counter0.window0.head",
        "counter0.rhythm0.excess",
        "counter0.rhythm0.run$",
        "front_end0.sensor_port0.checked_register0.y",
    ],
)
@pytest.mark.verifies("SM-12")
def test_a_stuck_register_takes_its_channel_out_before_it_can_matter(register):
    outputs, outcome = tried("core", register, HIGH, bit=0, at_s=13, seconds=8)
    assert outcome == "detected" and outputs["vote_fault"][-1]
    assert outputs["vote_valid"].all() and outputs["vote_bpm"][-1] == outputs["b_bpm"][-1]


def in_the_processor(channel, register, word, bit, kind):
    block = {"a": "ecg_front_end0", "b": "pulse_detector0"}[channel]
    paths = [".".join(r.path) for r in registers(convert("core").text)]
    (index,) = (n for n, x in enumerate(paths) if x.endswith(f"{block}.processor0.{register}"))
    return shipped_core().trial(Upset(frames(13), 1, index, word, bit, kind), frames(4.9))


@pytest.mark.long
@pytest.mark.parametrize(("channel", "word"), [("a", 10), ("a", 12), ("b", 10), ("b", 30)])
@pytest.mark.verifies("SM-11")
def test_a_channel_that_loses_a_bit_starts_afresh(channel, word):
    outputs = in_the_processor(channel, "machine_ram", word, 12, HIGH if word == 10 else FLIP)
    valid = outputs[f"{channel}_valid"]
    assert not valid.all() and outputs["vote_valid"].all() and not outputs["safety_failed"].any()
    assert valid[-1] or word == 10


@pytest.mark.long
@pytest.mark.parametrize(("channel", "word", "kind"), [("a", 1, HIGH), ("a", 60, FLIP)])
def test_a_wrong_bit_that_is_not_read_changes_nothing(channel, word, kind):
    outputs = in_the_processor(channel, "machine_ram", word, 12, kind)
    for name, clean in shipped_core().clean.items():
        np.testing.assert_array_equal(outputs[name], clean[frames(13) :][: frames(4.9)], name)


@pytest.mark.long
@pytest.mark.parametrize("kind", [LOW, HIGH])
@pytest.mark.parametrize(("channel", "bit"), [("a", 4), ("a", 29), ("b", 0), ("b", 9), ("b", 27)])
@pytest.mark.verifies("SM-11")
def test_a_stuck_bit_of_the_accumulator_keeps_its_channel_out_or_fails_the_core(channel, bit, kind):
    outputs = in_the_processor(channel, "accumulator0.total", 0, bit, kind)
    assert outputs["vote_fault"][frames(1) :].all()
    assert outputs["safety_failed"][-1] or not outputs[f"{channel}_valid"][frames(1) :].any()


@pytest.mark.long
@pytest.mark.parametrize(
    ("layer", "kind"), [("shape1", FLIP), ("usual2", FLIP), ("beat2", HIGH), ("beat4_taps", HIGH)]
)
@pytest.mark.verifies("SM-13")
def test_a_wrong_bit_in_the_networks_rows_takes_the_ecg_out(layer, kind):
    module, at = convert("core"), frames(13)
    (ram,) = (n for n, r in enumerate(registers(module.text)) if r.path[-2:] == ("lane0", "ram"))
    word = FIRST_ROWS.get(layer, ROWS - 1) + at // spec.BY_NAME[layer].every % RINGS[layer]
    outputs = shipped_core().trial(Upset(at + 1, 1, ram, word, 12, kind), frames(4))
    assert not outputs["a_valid"][-1] and outputs["vote_fault"][-1] and outputs["vote_valid"].all()
    assert outputs["vote_alarm"][frames(3) :].all(), "no arrest can be seen"


@pytest.mark.verifies("SM-12")
def test_a_channel_that_has_lost_a_bit_is_not_believed_alone():
    """The pulse has gone by the time that it has healed, and the ECG beats on."""
    inputs = inputs_for(wire(patients()[3], top="core"), Settings())
    bench, at = Upsetter(simulated("core"), port_codes(inputs)), frames(ONSET_S + 6)
    register = matching("core", "front_end0.sensor_port0.lately$")[0]
    outputs = bench.trial(Upset(at, 1, register, 0, 0, FLIP), frames(13))
    assert bench.clean["vote_valid"][-1] and outputs["a_valid"][-1]
    assert outputs["vote_alarm"][-1] and not outputs["vote_valid"][-1]


def test_a_stray_vote_does_not_put_the_frames_out_of_step():
    outputs, outcome = tried("core", "decision1_agreement0_distance0_ended", FLIP)
    clean = upsetter("core").clean["cycles"][frames(20) + 7 :]
    assert outcome == "masked" and (outputs["cycles"] == clean[: len(outputs["cycles"])]).all()


@pytest.mark.verifies("SM-05")
def test_no_upset_in_the_decision_or_the_guard_is_dangerous():
    """The lowest bit of every register, across the onset of asystole."""
    outcomes = [
        tried("core", index, kind, at_s=ONSET_S + 1, seconds=4)[1]
        for index in matching("core", "decision|guard|beat_watch|^(vote|safety)_")
        for kind in Kind
    ]
    assert set(outcomes) == {"masked", "detected"}


def test_a_channel_that_has_failed_a_check_is_out_until_it_has_healed():
    outputs, outcome = tried("core", "front_end0.sensor_port0.lately$", FLIP, at_s=13, seconds=10)
    assert outcome == "detected" and not outputs["safety_failed"].any()
    assert outputs["vote_valid"].all() and outputs["a_valid"][-1] and outputs["b_valid"][-1]
    assert not (outputs["a_valid"] & outputs["b_valid"]).all()


@pytest.mark.parametrize(
    ("register", "word", "kinds", "bits"),
    [
        ("_window0_ring", 8, [HIGH], [9]),
        ("_rate_divider0_remainder", 0, [LOW, HIGH], range(12)),
    ],
)
@pytest.mark.verifies("SM-16")
def test_a_rate_counter_accuses_itself(register, word, kinds, bits):
    for kind, bit in product(kinds, bits):
        outputs, outcome = tried("core", register, kind, bit=bit, word=word, at_s=13, seconds=1.5)
        assert outcome == "detected" and outputs["vote_valid"].all()
        assert outputs["vote_fault"][-1] and outputs["vote_bpm"][-1] == outputs["b_bpm"][-1]


@pytest.mark.parametrize(
    ("register", "word", "cause"),
    [
        ("annunciator0.panel_shown", 0, Cause.ANNUNCIATOR),
        ("life_cycle0.call0.masks_kept", 0, Cause.JUDGE),
        ("calculations0.links_corrupt", 0, Cause.MEMORY),
        ("template_store0_templates", 36, Cause.MEMORY),
    ],
)
@pytest.mark.long
@pytest.mark.verifies("SM-07", "SM-18")
def test_the_monitor_fails_safe(register, word, cause):
    fails_safe(tried("monitor", register, FLIP, word=word, at_s=14, seconds=9)[0], cause)


@pytest.mark.parametrize(
    ("register", "cause"),
    [
        ("^heart_done$", Cause.VOTER),
        ("system0_judged$", Cause.JUDGE),
        ("system0_announced$", Cause.ANNUNCIATOR),
    ],
)
@pytest.mark.verifies("SM-08")
def test_a_stuck_done_does_not_freeze_the_monitor(register, cause):
    outputs = tried("monitor", register, HIGH)[0]
    fails_safe(outputs, outputs["safety_causes"][-1] | cause)  # a frame cut short adds others


def timeline(**spans):
    """20 s of a core that shows 80 bpm and alarms from 10 s, but for the spans given."""
    time = np.arange(frames(20)) / frames(1)
    table = {"vote_bpm": 80 * 16, "vote_valid": 1, "vote_alarm": time >= 10, "vote_fault": 0}
    table = {name: value + np.zeros(len(time), int) for name, value in table.items()}
    for name, (start, end, value) in spans.items():
        table[name][(time >= start) & (time < end)] = value
    return table | {"cycles": time}


@pytest.mark.parametrize(
    ("spans", "outcome"),
    [
        ({}, "masked"),
        ({"vote_bpm": (1, 20, 87 * 16)}, "masked"),
        ({"vote_bpm": (1, 1.5, 89 * 16)}, "dangerous"),
        ({"vote_fault": (3, 4, 1)}, "detected"),
        ({"vote_bpm": (1, 5, 160 * 16), "vote_fault": (5, 20, 1)}, "detected"),
        ({"vote_bpm": (1, 6, 160 * 16), "vote_fault": (5, 20, 1)}, "dangerous"),
        ({"vote_bpm": (1, 12, 160 * 16), "vote_fault": (12, 20, 1)}, "dangerous"),
        ({"vote_alarm": (10, 11.5, 0)}, "masked"),
        ({"vote_alarm": (10, 13, 0)}, "dangerous"),
    ],
)
def test_outcomes(spans, outcome):
    assert classify(timeline(), timeline(**spans), 0, DEFAULT_WORDS).outcome == outcome


@pytest.mark.long
def test_the_command_reports_by_block_and_repeats_itself(tmp_path, capsys):
    def trials(count, jobs):
        line = f"upsets --top core --count {count} --seed 3 --jobs {jobs} --out {tmp_path}"
        assert main(line.split()) == 0
        return pd.read_csv(tmp_path / "upsets.csv").query("top == 'core'")

    fewer, more = trials(5, 1), trials(60, 2)
    pd.testing.assert_frame_equal(fewer, more[:5], check_dtype=False)
    summary = json.loads((tmp_path / "summary.json").read_text())
    for totals in (summary, summary["unhardened"]):
        assert totals["masked"] + totals["detected"] + totals["dangerous"] == 60
        assert sum(block["masked"] for block in totals["by_block"].values()) == totals["masked"]
    assert summary["detected"] > 10 and summary["dangerous"] < summary["unhardened"]["dangerous"]
    assert "one unhardened channel" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "cause"), [("--count 0", "at least 1"), ("short.csv --fs 250", "upsets need 25")]
)
def test_bad_input_leaves_nothing(tmp_path, monkeypatch, capsys, options, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "short.csv").write_text("II\n" + "0.1\n0.2\n" * 500)
    assert main(["upsets", "--top", "core", *options.split()]) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()
