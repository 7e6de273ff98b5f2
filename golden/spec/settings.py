"""Run-time settings: their ranges, their TOML file, and their codes on the ports."""

import json
import math
import tomllib
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NoReturn

from .alarm_codes import ALARM_NAMES
from .alarms import ASYSTOLE_S
from .errors import VitalvoteError
from .formats import DEFAULT_WORDS, LIMIT, WordLengths
from .fuzzy import DEFAULT_TABLES, FuzzyTables
from .readout import GLUCOSE
from .signature import LONGEST_TRAINING_S, MEMBERS
from .text import encoding_of
from .triage import FIXED, PRIORITY_NAMES, Audible, Priorities, Ranks
from .vitals import APNOEA_S, LIMITS, PRESET_BOUNDS, PRESET_DANGERS, VITALS, Bounds

PRESET_LIMITS = (
    *("low_bpm", "high_bpm", "brady_bpm", "tachy_bpm", "vtach_bpm", "asystole_s"),
    *LIMITS,
)
PRESETS = {
    "adult": (40, 140, 40, 140, 100, 4, *PRESET_DANGERS["adult"]),
    "child": (70, 160, 50, 180, 120, 4, *PRESET_DANGERS["child"]),
    "neonate": (100, 200, 80, 220, 150, 3, *PRESET_DANGERS["neonate"]),
}
FROM_PRESET: Any = None

CHOICES = {
    "rules": ("default", "published"),
    "scheme": ("high_safety", "high_availability"),
    "preset": tuple(PRESETS),
}
WHOLE_RANGES = {
    "low_bpm": (0, 350),
    "high_bpm": (0, 350),
    "tolerance_bpm": (1, 50),
    "brady_bpm": (15, 150),
    "tachy_bpm": (60, 300),
    "vtach_bpm": (60, 250),
    "asystole_s": ASYSTOLE_S,
    "pvcs_per_minute": (1, 99),
    "audio_pause_s": (1, 255),
    "training_s": (5, LONGEST_TRAINING_S),
    "majority_quorum": (1, len(MEMBERS)),
    "glucose_faults": (0, 3),
    "apnoea_s": APNOEA_S,
    "desaturation": (0, 100),
}
GLUCOSE_RANGE = (0, 40)  # of either limit, in mmol/L


@dataclass(frozen=True)
class Settings:
    rules: str = "default"
    scheme: str = "high_safety"
    low_bpm: int = FROM_PRESET
    high_bpm: int = FROM_PRESET
    tolerance_bpm: int = 5
    r_threshold: float = 0.5
    word_lengths: WordLengths = DEFAULT_WORDS
    preset: str = "adult"
    brady_bpm: int = FROM_PRESET
    tachy_bpm: int = FROM_PRESET
    vtach_bpm: int = FROM_PRESET
    asystole_s: int = FROM_PRESET
    pvcs_per_minute: int = 10
    latching: bool = True
    audio_pause_s: int = 120
    spo2_calibration: tuple[tuple[float, float], ...] = ()  # (ratio, SpO2) points
    respiration: Bounds = FROM_PRESET  # these four, and `fuzzy`, may also be given as dicts
    pressure: Bounds = FROM_PRESET
    temperature: Bounds = FROM_PRESET
    spo2: Bounds = FROM_PRESET
    training_s: int = 120
    majority_members: tuple[str, ...] = MEMBERS
    majority_quorum: int = 2
    glucose_faults: int = 1
    fuzzy: FuzzyTables = DEFAULT_TABLES
    apnoea_s: int = FROM_PRESET
    desaturation: int = FROM_PRESET
    glucose_low_mmol_l: float = FROM_PRESET
    glucose_high_mmol_l: float = FROM_PRESET
    priority: Any = FROM_PRESET  # these two are dicts by the alarms' names
    audible: Any = FROM_PRESET

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                self._refuse(name, " or ".join(f'"{choice}"' for choice in choices))
        for name, value in zip(PRESET_LIMITS, PRESETS[self.preset], strict=True):
            if getattr(self, name) is FROM_PRESET:
                object.__setattr__(self, name, value)
        for name, (low, high) in WHOLE_RANGES.items():
            value = getattr(self, name)
            if type(value) not in (int, float) or not low <= value <= high or value % 1:
                self._refuse(name, f"a whole number from {low} to {high}")
            object.__setattr__(self, name, int(value))
        sugars = ("glucose_low_mmol_l", "glucose_high_mmol_l")
        for name in sugars:
            value, (low, high) = getattr(self, name), GLUCOSE_RANGE
            if type(value) not in (int, float) or not low <= value <= high:
                self._refuse(name, f"from {low} to {high}")
        for lower, upper in (("low_bpm", "high_bpm"), ("brady_bpm", "tachy_bpm"), sugars):
            if getattr(self, lower) >= getattr(self, upper):
                self._refuse(lower, f"below {upper} ({getattr(self, upper)})")
        if type(self.r_threshold) not in (int, float) or not 0 <= self.r_threshold < 1:
            self._refuse("r_threshold", "at least 0 and below 1")
        if type(self.latching) is not bool:
            self._refuse("latching", "true or false")
        object.__setattr__(self, "spo2_calibration", self._curve())
        members = self.majority_members
        if not isinstance(members, list | tuple) or any(name not in MEMBERS for name in members):
            self._refuse("majority_members", f"a list of some of {', '.join(MEMBERS)}")
        object.__setattr__(self, "majority_members", tuple(members))
        if members and self.majority_quorum > len(set(members)):
            self._refuse("majority_quorum", "at most the number of majority_members")
        defaults = zip(
            (*VITALS, "fuzzy"), (*PRESET_BOUNDS[self.preset], DEFAULT_TABLES), strict=True
        )
        for name, default in defaults:
            object.__setattr__(self, name, self._table(name, default))
        self._rank("priority", Priorities(), PRIORITY_NAMES)
        self._rank("audible", Audible(), (True, False))
        self.ports()

    def _rank(self, name: str, default: Any, choices: tuple[Any, ...]) -> None:
        given = getattr(self, name)
        for key in set(given) - set(ALARM_NAMES) if isinstance(given, dict) else ():
            raise VitalvoteError(
                f"{name}.{key} is no alarm; the alarms are {', '.join(ALARM_NAMES)}"
            )
        object.__setattr__(self, name, self._table(name, default))
        for bit, (key, value) in enumerate(vars(getattr(self, name)).items()):
            allowed = (getattr(default, key),) if FIXED >> bit & 1 else choices
            if type(value) is not type(choices[0]) or value not in allowed:
                wanted = " or ".join(map(json.dumps, allowed))
                why = ": a lethal alarm cannot be lowered or silenced" * (FIXED >> bit & 1)
                raise VitalvoteError(f"{name}.{key} must be {wanted}, not {value!r}{why}")

    def _table(self, name: str, default: Any) -> Any:
        given, own = getattr(self, name), {"preset": self.preset} if name == "fuzzy" else {}
        if isinstance(given, dict):
            return replace(default, **_known(given, type(default)) | own)
        if given is not FROM_PRESET and not isinstance(given, type(default)):
            self._refuse(name, "a table")
        return replace(given or default, **own)

    def _curve(self) -> tuple[tuple[float, float], ...]:
        wanted = "two or more [ratio, SpO2] points, with ratios rising and SpO2 from 0 to 127"
        try:
            points = tuple((ratio + 0.0, spo2 + 0.0) for ratio, spo2 in self.spo2_calibration)
        except (TypeError, ValueError):
            self._refuse("spo2_calibration", wanted)
        rising = all(0 <= a[0] < b[0] < math.inf for a, b in pairwise(points))
        if len(points) == 1 or not (rising and all(0 <= spo2 <= 127 for _, spo2 in points)):
            self._refuse("spo2_calibration", wanted)
        return points

    def _refuse(self, name: str, wanted: str) -> NoReturn:
        raise VitalvoteError(f"{name} must be {wanted}, not {getattr(self, name)!r}")

    @property
    def published(self) -> bool:
        return self.rules == "published"

    @property
    def high_safety(self) -> bool:
        return self.scheme == "high_safety"

    @property
    def ranks(self) -> Ranks:
        def mask(table: Any, value: Any) -> int:
            return sum((own == value) << bit for bit, own in enumerate(vars(table).values()))

        high, medium = mask(self.priority, "high"), mask(self.priority, "medium")
        return Ranks(high, medium, mask(self.audible, False))

    def ports(self) -> dict[str, int]:
        """The value of each port that carries a setting."""
        return {
            "settings_published": self.published,
            "settings_high_safety": self.high_safety,
            "settings_low_bpm": LIMIT.code(self.low_bpm),
            "settings_high_bpm": LIMIT.code(self.high_bpm),
            "settings_tolerance_bpm": LIMIT.code(self.tolerance_bpm),
            "settings_r_threshold": self.word_lengths.r_threshold.code(self.r_threshold),
            "policy_brady_bpm": self.brady_bpm,
            "policy_tachy_bpm": self.tachy_bpm,
            "policy_vtach_bpm": self.vtach_bpm,
            "policy_asystole_s": self.asystole_s,
            "policy_pvcs_per_minute": self.pvcs_per_minute,
            "policy_latching": self.latching,
            "policy_audio_pause_s": self.audio_pause_s,
            "plan_training_s": self.training_s,
            "plan_members": sum(1 << MEMBERS.index(name) for name in set(self.majority_members)),
            "plan_quorum": self.majority_quorum,
            "plan_glucose_faults": self.glucose_faults,
            "limit_apnoea_s": self.apnoea_s,
            "limit_desaturation": self.desaturation,
            "limit_glucose_low": GLUCOSE.code(self.glucose_low_mmol_l),
            "limit_glucose_high": GLUCOSE.code(self.glucose_high_mmol_l),
            **{f"rank_{name}": mask for name, mask in self.ranks._asdict().items()},
            **{k: v for name in VITALS for k, v in getattr(self, name).ports(name).items()},
        }


DEFAULT_SETTINGS = Settings()


def load_settings(path: str | Path) -> Settings:
    """Read a TOML file. What it leaves out keeps its default; an unknown key is an error."""
    try:
        raw = Path(path).read_bytes()
        table = tomllib.loads("\n".join(raw.decode(encoding_of(raw)).splitlines()))
        words = table.pop("word_lengths", {})
        if not isinstance(words, dict):
            raise VitalvoteError("word_lengths must be a table")
        return Settings(
            **_known(table, Settings), word_lengths=WordLengths(**_known(words, WordLengths))
        )
    except OSError as error:
        raise VitalvoteError(f"cannot read {path}: {error.strerror}") from error
    except (VitalvoteError, tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise VitalvoteError(f"{path}: {error}") from error


def _known(table: dict[str, Any], kind: type) -> dict[str, Any]:
    names = [field.name for field in fields(kind)]
    for key in table:
        if key not in names:
            raise VitalvoteError(f"unknown setting {key!r}; the settings are {', '.join(names)}")
    return table
