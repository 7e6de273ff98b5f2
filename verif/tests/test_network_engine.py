"""The network's Verilog over longer runs: any number of multipliers, its checks, other weights."""

import re
from functools import cache
from itertools import product

import numpy as np
import pytest

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.beats.network import network
from vitalvote.golden.spec import network as spec
from vitalvote.golden.spec.budgets import Budgets
from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.formats import DEFAULT_WORDS
from vitalvote.golden.spec.safety import WATCHDOG_CYCLES
from vitalvote.golden.spec.settings import DEFAULT_SETTINGS
from vitalvote.hdl.beats.network_program import FRAME_BITS, MULTIPLIERS, NUMBERS, network_program
from vitalvote.scripts.main import main
from vitalvote.scripts.verilog import write_verilog
from vitalvote.verif.conversion.convert import Module, convert, simulated
from vitalvote.verif.formal.latency import ENGINE_CYCLES, LEAD_CYCLES
from vitalvote.verif.replay.compiled import Simulation
from vitalvote.verif.replay.controls import inputs_for
from vitalvote.verif.replay.engines import port_codes
from vitalvote.verif.replay.network import run_network
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.synthetic import beat_times, ecg_mv, patient
from vitalvote.verif.tests.wards import TRUE_ALARMS

BLOCK = "network"
BUDGET = Budgets().network_logits
MOST_FOR_A_TICK = 3100  # cycles after the sources are done
# The registers of the last lane's data path, and the one that all lanes share.
REGISTERS = [f"lane3_{name}" for name in ("weight", "factor", "own", "total")]
REGISTERS += ["lane3_fetched", "results3", "shared"]


def lead(frames, bpm=75):
    seconds = frames // 250 + 1
    return Samples(
        1000 * ecg_mv(seconds, beat_times(seconds, bpm))[:frames] // 1, np.ones(frames, bool)
    )


def inputs(first, second):
    return {
        "ecg0_value": first,
        "ecg1_value": second,
        "ecg0_valid": 1,
        "ecg1_valid": 1,
        "pacer_pulse": 0,
    }


def test_it_follows_the_golden_model_past_the_wrap_of_every_ring():
    leads = [lead((1 << FRAME_BITS) + 1500, bpm) for bpm in (75, 130)]
    for samples, got in zip(leads, run_network(leads), strict=True):
        want = network(samples, spec.load_weights())
        np.testing.assert_allclose(got.logits, want.logits, rtol=0, atol=BUDGET)
        np.testing.assert_allclose(got.beats, want.beats, rtol=0, atol=1)
        assert len(got.beats) > 20


@pytest.mark.long
@pytest.mark.parametrize("multipliers", MULTIPLIERS)
def test_every_engine_gives_the_outputs_of_the_one_that_replays(multipliers):
    """With four multipliers, until every ring has wrapped."""
    frames = (1 << FRAME_BITS) + 600 if multipliers == 4 else 1100
    given = inputs(lead(frames).value, -lead(frames, 130).value)
    narrow = Simulation(convert(BLOCK, multipliers=multipliers)).run(given)
    widest = Simulation(simulated(BLOCK), verbatim=multipliers == 1).run(given)
    most = LEAD_CYCLES + 2 * ENGINE_CYCLES // multipliers
    assert widest.pop("cycles").max() < narrow.pop("cycles").max() <= most
    np.testing.assert_equal(narrow, widest)


@pytest.mark.long
@pytest.mark.parametrize("top", ["core", "monitor"])
def test_a_top_as_it_ships_gives_the_outputs_of_the_one_that_replays(top):
    wiring = wire(TRUE_ALARMS["vtach"](), top=top)
    codes = port_codes(inputs_for(wiring, DEFAULT_SETTINGS))
    shipped, widest = (Simulation(build(top)).run(codes) for build in (convert, simulated))
    assert widest.pop("cycles").max() < shipped.pop("cycles").max() < WATCHDOG_CYCLES
    assert shipped["vote_valid"].any() and shipped["vote_alarm"].any()
    np.testing.assert_equal(shipped, widest)


@pytest.mark.long
@pytest.mark.parametrize("gain", [1 / 16, 64])
def test_pulses_that_come_in_one_frame_leave_time_for_a_tick(gain):
    """The smallest and the largest take longest over their logarithms."""
    codes = port_codes(inputs_for(wire(patient(6, beat_times(6, 110))), DEFAULT_SETTINGS))
    wave = codes["ppg1_value"] - codes["ppg1_value"].mean()
    for source in ("ppg1", "ppg2", "abp"):
        codes |= {f"{source}_value": (gain * wave).astype(int), f"{source}_valid": 1}
    got = Simulation(convert("monitor")).run(codes)
    assert (got["beat_ppg1_found"] & got["beat_abp_found"]).sum() > 5
    assert got["cycles"].max() + MOST_FOR_A_TICK < WATCHDOG_CYCLES


@cache
def faulty():
    """The second lead's sample says which bit of which register is stuck, and at what."""
    text = convert(BLOCK, multipliers=4).flat
    widths = []
    for number, name in enumerate(REGISTERS, 1):
        ((top, full),) = re.findall(rf"(?m)^reg (?:signed )?\[(\d+):0\] (\w+_{name});", text)
        widths.append(int(top) + 1)
        stuck = f"if (ecg1_value[23:6] == {number}) {full}[ecg1_value[4:0]] <= ecg1_value[5];"
        writer = rf"(?m)^(always @\(posedge.*\n(?:    .*\n)*? +(?:\S+: )?{full} <= (?s:.*?)\n)end\n"
        text, count = re.subn(writer, rf"\1    {stuck}\nend\n", text)
        assert count == 1, name
    return Module(BLOCK, text), widths


def fault(register, bit, level):
    return REGISTERS.index(register) + 1 << 6 | level << 5 | bit


@pytest.mark.long
@pytest.mark.verifies("SM-13")
def test_a_stuck_bit_in_the_data_path_is_found_at_once_or_does_no_harm():
    (module, widths), ecg = faulty(), lead(300).value

    def run(frames, code):
        return Simulation(module, verbatim=True).run(inputs(ecg[:frames], code))

    clean, missed = run(300, 0), []
    assert not clean["miscalculated"].any()
    for register, width in zip(REGISTERS, widths, strict=True):
        for stuck in product([register], range(width), (0, 1)):
            got = run(1, fault(*stuck))
            if not got["miscalculated"].all():
                missed.append(stuck)
    for got in (run(300, fault(*stuck)) for stuck in missed):
        for name in (name for name in got if name.startswith("lead0_logit")):
            assert np.abs(got[name] - clean[name]).max() * spec.ACTIVATION.lsb < BUDGET


@pytest.mark.long
def test_after_a_passing_fault_nothing_is_said_until_the_rows_are_flushed():
    frames, at = spec.MEMORY_FRAMES + 1500, 1000
    given = lead(frames).value
    clean, got = (
        Simulation(faulty()[0], verbatim=True).run(inputs(given, code * (np.arange(frames) == at)))
        for code in (0, fault("lane3_weight", 5, 1))
    )
    out = np.flatnonzero(got["miscalculated"])
    assert out[0] == at and len(out) == spec.MEMORY_FRAMES - 1
    assert not got["lead0_found"][out].any()
    assert got["lead0_found"][out[-1] :].any() and clean["lead0_found"][out].any()
    np.testing.assert_equal(
        got["lead0_logit_beat"][out[-1] :], clean["lead0_logit_beat"][out[-1] :]
    )


@pytest.mark.long
@pytest.mark.verifies("SM-13")
def test_one_wrong_weight_in_a_layer_that_seldom_runs_is_found():
    text = convert(BLOCK, multipliers=4).text
    at = (
        network_program(spec.load_codes(), 4, DEFAULT_WORDS).entries[NUMBERS["usual3"]].first_weight
        + 5
    )
    spoiled = re.sub(rf"(?m)^( +{at}: \w+ <?= )(\S+);", r"\1(\2) ^ 1;", text, count=1)
    got = Simulation(Module(BLOCK, spoiled), verbatim=True).run(inputs([0], 0))
    assert spoiled != text and got["miscalculated"].all()


@pytest.mark.long
def test_a_users_own_weights_are_built_and_a_changed_file_is_built_again(tmp_path):
    weights, path = dict(spec.load_weights()), tmp_path / "own.json"
    path.write_text(spec.weights_text(weights, "a test"))
    assert main(["verilog", "--top", BLOCK, "--weights", str(path), "--out", str(tmp_path)]) == 0
    weights["beats"] = np.clip(-weights["beats"], -1, 1)
    path.write_text(spec.weights_text(weights, "a test"))
    assert convert(BLOCK, weights=path).text != (tmp_path / "network.v").read_text()
    (got,) = run_network([lead(500)], path)
    np.testing.assert_allclose(got.logits, network(lead(500), weights).logits, rtol=0, atol=BUDGET)


def test_the_form_for_simulation_is_written_only_by_name_and_says_what_it_is(tmp_path):
    command = ["verilog", "--top", BLOCK, "--out", str(tmp_path)]
    assert main([*command, "--multipliers", "0"]) != 0 and not any(tmp_path.iterdir())
    assert main([*command, "--simulation"]) == 0
    warning, text = (tmp_path / f"{BLOCK}.v").read_text().split("\n", 1)
    assert "simulation only" in warning and text == simulated(BLOCK).text


@pytest.mark.parametrize(
    ("top", "options", "cause"),
    [
        (BLOCK, {"multipliers": 3}, "1, 2 or 4 multipliers, not 3"),
        ("monitor", {"multipliers": 1}, "two leads need 2"),
        (BLOCK, {"multipliers": 0}, "not 0"),
        (BLOCK, {"multipliers": 2, "simulation": True}, "simulation takes no number"),
        (BLOCK, {"weights": "nowhere.json"}, "cannot read .*nowhere.json"),
        ("single", {"weights": spec.WEIGHTS_FILE}, "single takes no weights; that is for network"),
    ],
)
def test_an_option_that_cannot_be_honoured_is_refused(top, options, cause, tmp_path):
    with pytest.raises(VitalvoteError, match=cause):
        write_verilog(top, tmp_path, **options)
