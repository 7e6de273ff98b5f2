"""Neither the clock enables of `monitor` nor replay's rewriting of it changes any output."""

from dataclasses import replace

import numpy as np

from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.fuzzy import Part
from vitalvote.golden.spec.settings import Settings
from vitalvote.verif.conversion.convert import convert
from vitalvote.verif.conversion.rewriting import skipping, without_enables
from vitalvote.verif.recordings.recording import Signal
from vitalvote.verif.replay.compiled import Simulation
from vitalvote.verif.replay.controls import Host, inputs_for
from vitalvote.verif.replay.engines import port_codes
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.faults import Fault
from vitalvote.verif.stimulus.synthetic import light
from vitalvote.verif.tests.wards import SECONDS, SINUS, TIME_S, TRUE_ALARMS


def busy_inputs():
    """Every port in use, through training, sensor faults and ventricular tachycardia."""
    recording, random = TRUE_ALARMS["vtach"](), np.random.default_rng(0)
    lead, pleth = (signal.values for signal in recording.signals)
    waves = {"V": -lead, "ABP": 70 + 40 * pleth, "RESP": np.sin(2 * TIME_S)}
    waves |= {"RED": light(SECONDS, SINUS, 1), "IR": light(SECONDS, SINUS, 2)}
    numbers = {"TEMP": 38, "IMPEDANCE": 50, "GLUCOSE1": 6, "GLUCOSE2": 6, "GLUCOSE3": 8}
    signals = [Signal(name, values, 250) for name, values in waves.items()]
    signals += [Signal(name, random.normal(x, 0.2, SECONDS), 1) for name, x in numbers.items()]
    faults = [Fault("V", "motion", 14, 22), Fault("PLETH", "missing", 20, 24)]
    wiring = wire(replace(recording, signals=(*recording.signals, *signals)), faults=faults)
    wiring = replace(wiring, traces=wiring.traces | {"ppg2": wiring.traces["ppg1"]})
    settings = Settings(training_s=5, fuzzy={"sets": {"sac_high": [1, 2, 3, 4]}})
    return inputs_for(wiring, settings, Host({7000: Alarm.VTACH}, broken=Part.LINK))


def test_replay_gives_the_outputs_of_a_plain_monitor_with_no_clock_enables():
    module, codes = convert("monitor"), port_codes(busy_inputs())
    assert skipping(module.flat).count(" iff ") > 0.8 * module.flat.count("posedge clk")
    plain = replace(module, text=without_enables(module.text))
    replayed = Simulation(module).run(codes)
    assert all(values.any() for name, values in replayed.items() if name.endswith("_found"))
    np.testing.assert_equal(replayed, Simulation(plain, verbatim=True).run(codes))
