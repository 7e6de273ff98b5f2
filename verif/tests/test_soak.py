import numpy as np
import pytest

from vitalvote.scripts.soak import main
from vitalvote.verif.conversion.convert import convert
from vitalvote.verif.replay.compiled import Simulation
from vitalvote.verif.replay.engines import run_top
from vitalvote.verif.soak.counters import furthest, time_counters, with_probes
from vitalvote.verif.soak.run import complaints, judge
from vitalvote.verif.soak.scenario import round_of


@pytest.fixture(scope="module")
def first_round():
    given = round_of(0)
    return given, run_top("monitor", given.inputs, "golden").ticks


@pytest.mark.parametrize(
    ("port", "spoil", "complaint"),
    [
        ("vote_bpm", lambda bpm: bpm * 1.2, "no right rate"),
        ("vote_valid", lambda valid: 0 * valid, "no right rate"),
        ("panel_shown", lambda shown: 0 * shown, "asystole took inf s"),
        ("alarms_kept", lambda kept: np.roll(kept, 3), "1.5 s from its first time"),
        ("alarms_kept", lambda kept: kept | 2, "a lethal alarm on clean signal"),
        ("safety_causes", lambda causes: causes | 16, "watchdog"),
    ],
)
def test_the_soak_complains_of_what_goes_wrong_later(first_round, port, spoil, complaint):
    given, got = first_round
    good, spoilt = judge(given, got), judge(given, got | {port: spoil(got[port])})
    assert not list(complaints([good, good]))
    assert complaint in "\n".join(complaints([good, spoilt]))


@pytest.mark.slow
def test_a_probe_sees_how_far_a_counter_has_got():
    module = convert("alarm_logic")
    (waiting,) = counters = time_counters(module)
    inputs = {port.name: np.zeros(20, int) for port in module.inputs}
    got = Simulation(with_probes(module, counters)).run(inputs)
    seen = [furthest(counters, {"probe_0": int(word)})[waiting] for word in got["probe_0"]]
    assert (waiting.end, seen[0], seen[9], seen[-1]) == (0, 15, 6, 0)


@pytest.mark.slow
@pytest.mark.verifies("SM-24")
def test_an_hour_of_it():
    assert main(["--hours", "1"]) == 0
