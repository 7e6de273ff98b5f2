"""Files that users have stored open whole. stored/ has one of each format version.

Never make those files again. test_watch.py opens the captures.
"""

import json
from pathlib import Path

from vitalvote.golden.diagnosis.fuzzy import fuzzy
from vitalvote.golden.diagnosis.measure import Measure
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.fuzzy import INPUTS
from vitalvote.golden.spec.settings import load_settings
from vitalvote.scripts.run import run
from vitalvote.verif.stimulus.synthetic import beat_times, ecg_mv

VERIFIES = ("RQ-18",)
STORED = Path(__file__).with_name("stored")


def test_settings_of_version_1_mean_what_they_did():
    settings = load_settings(STORED / "settings1.toml")
    ports = settings.ports()
    wanted = {"settings_high_safety": 0, "settings_low_bpm": 70, "settings_high_bpm": 150}
    wanted |= {"settings_r_threshold": 256, "policy_latching": 0, "plan_members": 0b101}
    wanted |= {"bounds_temperature_high": 385, "bounds_temperature_high_safety": 0}
    assert {name: ports[name] for name in wanted} == wanted
    assert ports["rank_medium"] >> Alarm.APNOEA & ports["rank_silent"] >> Alarm.AFIB & 1
    assert settings.word_lengths.rate_frac == 3
    assert settings.spo2_calibration == ((0.5, 100), (2, 60))
    for bpm, status in ((75, 86), (150, 14)):
        inputs = dict.fromkeys(INPUTS, Measure()) | {"rate1": Measure(bpm, True)}
        assert round(fuzzy([*inputs.values()], settings.fuzzy).patient) == status


def test_a_signature_of_version_1_is_loaded_and_saved_unchanged():
    stored = STORED / "signature1.json"
    results = run({"II": ecg_mv(5, beat_times(5, 60))}, fs=250, signature=stored)
    assert results.signature == json.loads(stored.read_text())
