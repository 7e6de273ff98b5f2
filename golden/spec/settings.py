"""Each run-time setting, as one row; their TOML file; and their codes on the ports.

docs/extending.md says how to add one.
"""

# ruff: noqa: RUF009  Each call here gives a `field`.

import json
import math
import tomllib
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NoReturn

from .alarm_codes import ALARM_NAMES, MASK_BITS
from .alarms import ASYSTOLE_S
from .budgets import Budgets
from .errors import VitalvoteError
from .formats import DEFAULT_WORDS, LIMIT, Q, WordLengths
from .fuzzy import DEFAULT_TABLES, FuzzyTables
from .layout import refuse_shared
from .ranks import FIXED, PRIORITY_NAMES, Audible, Priorities, Ranks
from .readout import GLUCOSE
from .setting_rows import FROM_PRESET, GROUPS, Port, Presets, Row, setting, vital
from .signature import LONGEST_TRAINING_S, MEMBERS
from .text import decoded
from .vitals import Bounds

PRESETS = Presets._fields


@dataclass(frozen=True)
class Settings:
    """A table may also be given as a dict. Programs pass these by place, so a new one goes last."""

    # fmt: off
    rules: str = setting(
        "default", "Our methods, or the papers' to the letter",
        Port("settings_published", 1, 0x204, "`rules`", lambda s: s.published),
        choices=("default", "published"))
    scheme: str = setting(
        "high_safety", "How the voter degrades",
        Port("settings_high_safety", 1, 0x208, "`scheme`", lambda s: s.high_safety),
        choices=("high_safety", "high_availability"), more="see [modes](voting.md#modes)")
    low_bpm: int = setting(
        Presets(40, 70, 100), "A rate at or under this is an alarm",
        Port("settings_low_bpm", LIMIT, 0x20C, "bpm"),
        whole=(0, 350), below="high_bpm", more="`hr_low`, and the voter's")
    high_bpm: int = setting(
        Presets(140, 160, 200), "A rate at or over this is an alarm",
        Port("settings_high_bpm", LIMIT, 0x210, "bpm"),
        whole=(0, 350), more="`hr_high`, and the voter's")
    tolerance_bpm: int = setting(
        5, "Two rates agree within this, or an eighth of the lower",
        Port("settings_tolerance_bpm", LIMIT, 0x214, "bpm"), whole=(1, 50))
    r_threshold: float = setting(
        0.5, "Two rates correlate above this",
        Port("settings_r_threshold", Q(False, 0, 16), 0x218, "the least r that counts as agreement",
             sized=lambda words: words.r_threshold), values="0 to under 1")
    word_lengths: WordLengths = setting(
        DEFAULT_WORDS, "Fraction bits. Only these shape the Verilog",
        more="see [below](#word-lengths)")
    preset: str = setting(
        "adult", "The defaults of the limits and of the fuzzy sets", choices=PRESETS)
    brady_bpm: int = setting(
        Presets(40, 50, 80), "The limit for bradycardia",
        Port("policy_brady_bpm", LIMIT, 0x224, "bpm"), whole=(15, 150), below="tachy_bpm")
    tachy_bpm: int = setting(
        Presets(140, 180, 220), "The limit for tachycardia",
        Port("policy_tachy_bpm", LIMIT, 0x228, "bpm"), whole=(60, 300))
    vtach_bpm: int = setting(
        Presets(100, 120, 150), "The rate from which a ventricular run is a tachycardia",
        Port("policy_vtach_bpm", LIMIT, 0x22C, "bpm"), whole=(60, 250))
    asystole_s: int = setting(
        Presets(4, 4, 3), "Seconds without a beat that make an asystole",
        Port("policy_asystole_s", 3, 0x230, "seconds"), whole=ASYSTOLE_S)
    pvcs_per_minute: int = setting(
        10, "More ventricular beats than this are an alarm",
        Port("policy_pvcs_per_minute", 7, 0x234, "the limit"), whole=(1, 99))
    latching: bool = setting(
        True, "A high-priority alarm stays on the panel until it is acknowledged",
        Port("policy_latching", 1, 0x238, "of high-priority alarms"))
    audio_pause_s: int = setting(
        120, "How long a pause, or an acknowledgement, silences the sound",
        Port("policy_audio_pause_s", 8, 0x23C, "seconds"), whole=(1, 255))
    spo2_calibration: tuple[tuple[float, float], ...] = setting(
        (), "Two or more [R, SpO2] points; with none, 110 - 25 R",
        more="the sensor's [curve](alarms.md#spo2-and-perfusion-index)")
    respiration: Bounds = vital(
        "respiration", Presets(Bounds(8, 30, 4), Bounds(12, 40, 4), Bounds(25, 70, 6)),
        "In breaths a minute", 0x240, "a minute")
    pressure: Bounds = vital(
        "pressure", Presets(Bounds(80, 180, 20), Bounds(70, 130, 15), Bounds(40, 90, 10)),
        "Systolic, in mmHg", 0x250, "mmHg")
    temperature: Bounds = vital(
        "temperature", Presets(*[Bounds(35, 39, 0.5)] * 3),
        "In degrees Celsius", 0x260, "tenths of a °C")
    spo2: Bounds = vital(
        "spo2", Presets(Bounds(90, 101, 3), Bounds(90, 101, 3), Bounds(85, 101, 3)),
        "In percent", 0x270, "%")
    training_s: int = setting(
        120, "Alarm-free time from which the patient's signature is learned",
        Port("plan_training_s", LONGEST_TRAINING_S.bit_length(), 0x284, "`training_s`",
             guarded=False),
        whole=(5, LONGEST_TRAINING_S),
        more="see [the signature](diagnosis.md#the-patients-signature)")
    majority_members: tuple[str, ...] = setting(
        MEMBERS, "The signature's flags that vote",
        Port("plan_members", len(MEMBERS), 0x288, "`majority_members`",
             lambda s: sum(1 << MEMBERS.index(name) for name in set(s.majority_members)),
             guarded=False), more="any of the default's")
    majority_quorum: int = setting(
        2, "How many of them make a majority",
        Port("plan_quorum", 2, 0x28C, "`majority_quorum`", guarded=False), whole=(1, len(MEMBERS)))
    glucose_faults: int = setting(
        1, "Glucose readings that may be dropped in a round",
        Port("plan_glucose_faults", 2, 0x280, "`glucose_faults`"), whole=(0, 3),
        more="[needs](diagnosis.md#glucose-from-several-sensors) twice as many sensors, and one "
        "more")
    fuzzy: FuzzyTables = setting(
        DEFAULT_TABLES, "Rules run in order. A set is its foot, shoulder, shoulder and foot",
        more="see [fuzzy status](diagnosis.md#fuzzy-status)")
    # Apnoea is 20 s by the usual definition, but a neonate's reserve is smaller.
    apnoea_s: int = setting(
        Presets(20, 20, 15), "Seconds without a breath that make an apnoea",
        Port("limit_apnoea_s", 6, 0x290, "seconds"), whole=(10, 60))
    desaturation: int = setting(
        Presets(80, 80, 75), "An SpO2 at or under both this and spo2.low is of high priority",
        Port("limit_desaturation", 7, 0x294, "%"), whole=(0, 100))
    # The consensus's first level of hypoglycaemia and its second of hyperglycaemia; and for a
    # neonate, the usual thresholds for treatment.
    glucose_low_mmol_l: float = setting(
        Presets(3.9, 3.9, 2.6), "Glucose at or under this is an alarm",
        Port("limit_glucose_low", GLUCOSE, 0x298, "mmol/L"),
        real=(0, 40), below="glucose_high_mmol_l")
    glucose_high_mmol_l: float = setting(
        Presets(13.9, 13.9, 10.0), "Glucose at or over this is an alarm",
        Port("limit_glucose_high", GLUCOSE, 0x29C, "mmol/L"), real=(0, 40))
    priority: Any = setting(
        FROM_PRESET,
        'Of each alarm: "low", "medium" or "high". The first three and no_pulse stay high',
        Port("rank_high", MASK_BITS, 0x2A0,
             "the alarms of high priority; it must hold the lethal", lambda s: s.ranks.high),
        Port("rank_medium", MASK_BITS, 0x2A4,
             "of the rest, those of medium priority", lambda s: s.ranks.medium),
        more="see [below](#priorities-and-sound)")
    audible: Any = setting(
        FROM_PRESET,
        "Whether each alarm sounds; it is shown either way. The same four always sound",
        Port("rank_silent", MASK_BITS, 0x2A8,
             "the alarms that do not sound; none may be lethal", lambda s: s.ranks.silent))
    budgets: Budgets = setting(
        Budgets(), "The error that `compare` allows each stage",
        more="see [there](verification.md#fixed-point-error)")
    # fmt: on

    def __post_init__(self) -> None:
        for name, row in ROWS.items():
            if row.choices:
                object.__setattr__(self, name, _in_lower_case(getattr(self, name)))
            if row.choices and getattr(self, name) not in row.choices:
                self._refuse(name, " or ".join(f'"{choice}"' for choice in row.choices))
        for name, row in ROWS.items():
            self._settle(name, row)
        for name, row in ROWS.items():
            if row.below and getattr(self, name) >= getattr(self, row.below):
                self._refuse(name, f"below {row.below} ({getattr(self, row.below)})")
        if type(self.r_threshold) not in (int, float) or not 0 <= self.r_threshold < 1:
            self._refuse("r_threshold", "at least 0 and below 1")
        object.__setattr__(self, "spo2_calibration", self._curve())
        members = _in_lower_case(self.majority_members)
        if not isinstance(members, list | tuple) or any(name not in MEMBERS for name in members):
            self._refuse("majority_members", f"a list of some of {', '.join(MEMBERS)}")
        object.__setattr__(self, "majority_members", tuple(members))
        if members and self.majority_quorum > len(set(members)):
            self._refuse("majority_quorum", "at most the number of majority_members")
        object.__setattr__(self, "fuzzy", self._table("fuzzy", DEFAULT_TABLES))
        object.__setattr__(self, "budgets", self._table("budgets", Budgets()))
        self._rank("priority", Priorities(), PRIORITY_NAMES)
        self._rank("audible", Audible(), (True, False))
        self.ports()

    def _settle(self, name: str, row: Row) -> None:
        """Fill a value in from the preset, and refuse one that its row does not allow."""
        value = getattr(self, name)
        if isinstance(row.default, Presets):
            default = getattr(row.default, self.preset)
            if isinstance(default, Bounds):
                object.__setattr__(self, name, _in_lower_case(value))
                value = self._table(name, default)
            object.__setattr__(self, name, value := default if value is FROM_PRESET else value)
        if ends := row.whole or row.real:
            (low, high), number = ends, type(value) in (int, float)
            if not (number and low <= value <= high) or (row.whole and value % 1):
                self._refuse(name, f"{'a whole number ' if row.whole else ''}from {low} to {high}")
            object.__setattr__(self, name, int(value) if row.whole else value)
        if type(row.default) is bool and type(value) is not bool:
            self._refuse(name, "true or false")

    def _rank(self, name: str, default: Any, choices: tuple[Any, ...]) -> None:
        object.__setattr__(self, name, given := _in_lower_case(getattr(self, name)))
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
        return {port.name: self._code(name, port) for name, port in PORTS}

    def _code(self, name: str, port: Port) -> int:
        if port.code:
            return port.code(self)
        value, q = getattr(self, name), port.format(self.word_lengths)
        return q.code(value) if q.frac or type(value) is float else value


def _in_lower_case(value: Any) -> Any:
    """A word that is chosen from a list may be written in any letter case."""
    if isinstance(value, dict):
        return {key: _in_lower_case(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_in_lower_case(each) for each in value]
    return value.strip().lower() if isinstance(value, str) else value


ROWS: dict[str, Row] = {field.name: field.metadata["row"] for field in fields(Settings)}
# Each port with its setting's name, group by group.
PORTS = sorted(
    ((name, port) for name, row in ROWS.items() for port in row.ports),
    key=lambda pair: GROUPS.index(pair[1].group),
)
refuse_shared("port", ((port.name, name) for name, port in PORTS))
DEFAULT_SETTINGS = Settings()


def load_settings(path: str | Path) -> Settings:
    """Read a TOML file. What it leaves out keeps its default; an unknown key is an error."""
    try:
        table = tomllib.loads("\n".join(decoded(Path(path).read_bytes()).splitlines()))
        words = table.pop("word_lengths", {})
        if not isinstance(words, dict):
            raise VitalvoteError("word_lengths must be a table")
        return Settings(
            **_known(table, Settings), word_lengths=WordLengths(**_known(words, WordLengths))
        )
    except OSError as error:
        raise VitalvoteError(f"cannot read {path}: {error.strerror}") from error
    except RecursionError:
        raise VitalvoteError(f"{path}: its values are nested too deeply") from None
    except (VitalvoteError, ValueError) as error:
        raise VitalvoteError(f"{path}: {error}") from error


def _known(table: dict[str, Any], kind: type) -> dict[str, Any]:
    names = [field.name for field in fields(kind)]
    for key in table:
        if key not in names:
            raise VitalvoteError(f"unknown setting {key!r}; the settings are {', '.join(names)}")
    return table
