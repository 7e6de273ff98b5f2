"""`vitalvote settings`."""

import json
from argparse import Namespace
from dataclasses import asdict, fields
from typing import Any

from ..golden.spec.formats import WORD_LENGTH_RANGES
from ..golden.spec.fuzzy import PRESET_SETS
from ..golden.spec.settings import CHOICES, DEFAULT_SETTINGS, PRESET_LIMITS, WHOLE_RANGES, Settings
from ..golden.spec.vitals import VITALS

MEANINGS = {
    "rules": "Our methods, or the papers' to the letter",
    "scheme": "How the voter degrades",
    "preset": "The defaults of the limits and of the fuzzy sets",
    "low_bpm": "A rate at or under this is an alarm",
    "high_bpm": "A rate at or over this is an alarm",
    "tolerance_bpm": "Two rates agree within this, or an eighth of the lower",
    "r_threshold": "Two rates correlate above this: 0 to under 1",
    "brady_bpm": "The limit for bradycardia",
    "tachy_bpm": "The limit for tachycardia",
    "vtach_bpm": "The rate from which a ventricular run is a tachycardia",
    "asystole_s": "Seconds without a beat that make an asystole",
    "pvcs_per_minute": "More ventricular beats than this are an alarm",
    "latching": "A high-priority alarm stays on the panel until it is acknowledged",
    "audio_pause_s": "How long a pause, or an acknowledgement, silences the sound",
    "spo2_calibration": "Two or more [R, SpO2] points; with none, 110 - 25 R",
    "training_s": "Alarm-free time from which the patient's signature is learned",
    "majority_members": "The signature's flags that vote",
    "majority_quorum": "How many of them make a majority",
    "glucose_faults": "Glucose readings that may be dropped in a round",
    "apnoea_s": "Seconds without a breath that make an apnoea",
    "desaturation": "An SpO2 at or under both this and spo2.low is of high priority",
    "glucose_low_mmol_l": "Glucose at or under this is an alarm: 0 to 40",
    "glucose_high_mmol_l": "Glucose at or over this is an alarm: 0 to 40",
    "respiration": "In breaths a minute",
    "pressure": "Systolic, in mmHg",
    "temperature": "In degrees Celsius",
    "spo2": "In percent",
    "priority": 'Of each alarm: "low", "medium" or "high". The first three and no_pulse stay high',
    "audible": "Whether each alarm sounds; it is shown either way. The same four always sound",
    "word_lengths": "Fraction bits. Only these shape the Verilog",
    "fuzzy": "Rules run in order. A set is its foot, shoulder, shoulder and foot",
}
INTRODUCTION = """\
# vitalvote's settings, for --config. What is left out keeps its default.
# A line that is commented out follows the preset; take its # away to set it."""


def settings_toml(settings: Settings = DEFAULT_SETTINGS) -> str:
    """Commented TOML that reads back as these settings."""
    values, preset = asdict(settings), asdict(Settings(preset=settings.preset))
    preset["fuzzy"] = {f"sets.{name}": x for name, x in PRESET_SETS[settings.preset].items()}
    own = {f"sets.{name}": corners for name, corners in settings.fuzzy.sets}
    values["fuzzy"] = {"rules": settings.fuzzy.rules} | preset["fuzzy"] | own
    lines = [INTRODUCTION]
    for name in sorted(
        (f.name for f in fields(Settings)), key=lambda n: isinstance(values[n], dict)
    ):
        value = values[name]
        lines += ["", f"# {MEANINGS[name]}{_allowed(name)}"]
        if not isinstance(value, dict):
            lines.append(_line(name, value, name in PRESET_LIMITS and value == preset[name]))
            continue
        lines.append(f"[{name}]")
        for key, inner in value.items():
            preset_has_it = (name in VITALS and key != "scheme") or key.startswith("sets.")
            follows = preset_has_it and inner == preset[name].get(key)
            lines.append(
                _line(key, inner, follows)
                + _allowed(key).replace(":", "  #", 1) * (name != "fuzzy")
            )
    return "\n".join(lines) + "\n"


def _allowed(name: str) -> str:
    if name in CHOICES:
        return ": " + " or ".join(map(json.dumps, CHOICES[name]))
    ends = WHOLE_RANGES.get(name) or WORD_LENGTH_RANGES.get(name)
    return f": {ends[0]} to {ends[-1]}" if ends else ""


def _line(key: str, value: Any, commented: bool) -> str:
    text = json.dumps(value)
    return f"{'# ' * commented}{key} = {json.dumps(value, indent=2) if len(text) > 80 else text}"


def main(arguments: Namespace, settings: Settings) -> int:
    print(settings_toml(settings), end="")
    return 0
