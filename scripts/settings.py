"""`vitalvote settings`."""

import json
from argparse import Namespace
from dataclasses import asdict, fields
from typing import Any

from ..golden.spec.formats import WORD_LENGTH_RANGES
from ..golden.spec.fuzzy import PRESET_SETS
from ..golden.spec.setting_rows import Presets
from ..golden.spec.settings import DEFAULT_SETTINGS, ROWS, Settings
from ..golden.spec.vitals import VITALS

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
        value, row = values[name], ROWS[name]
        lines += ["", f"# {row.meaning}{_allowed(name)}"]
        if not isinstance(value, dict):
            follows = isinstance(row.default, Presets) and value == preset[name]
            lines.append(_line(name, value, follows))
            continue
        lines.append(f"[{name}]")
        for key, inner in value.items():
            preset_has_it = (name in VITALS and key != "scheme") or key.startswith("sets.")
            follows = preset_has_it and inner == preset[name].get(key)
            remarked = name == "word_lengths" or (name in VITALS and key == "scheme")
            lines.append(_line(key, inner, follows) + f"  # {allowed(key)}" * remarked)
    return "\n".join(lines) + "\n"


def allowed(name: str) -> str:
    """The values of a setting or of a word length, or nothing if they take longer to say."""
    row = ROWS.get(name)
    if row and row.choices:
        return " or ".join(map(json.dumps, row.choices))
    ends = (row.whole or row.real) if row else WORD_LENGTH_RANGES.get(name)
    return f"{ends[0]} to {ends[-1]}" if ends else row.values if row else ""


def _allowed(name: str) -> str:
    return f": {text}" if (text := allowed(name)) else ""


def _line(key: str, value: Any, commented: bool) -> str:
    text = json.dumps(value)
    return f"{'# ' * commented}{key} = {json.dumps(value, indent=2) if len(text) > 80 else text}"


def main(arguments: Namespace, settings: Settings) -> int:
    print(settings_toml(settings), end="")
    return 0
