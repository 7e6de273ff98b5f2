"""Run-time settings: their ranges, their TOML file, and their codes on the ports."""

import tomllib
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from .errors import VitalvoteError
from .formats import DEFAULT_WORDS, LIMIT, WordLengths

CHOICES = {"rules": ("default", "published"), "scheme": ("high_safety", "high_availability")}
WHOLE_RANGES = {"low_bpm": (0, 350), "high_bpm": (0, 350), "tolerance_bpm": (1, 50)}


@dataclass(frozen=True)
class Settings:
    rules: str = "default"
    scheme: str = "high_safety"
    low_bpm: int = 40
    high_bpm: int = 140
    tolerance_bpm: int = 5
    r_threshold: float = 0.5
    word_lengths: WordLengths = DEFAULT_WORDS

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                self._refuse(name, " or ".join(f'"{choice}"' for choice in choices))
        for name, (low, high) in WHOLE_RANGES.items():
            value = getattr(self, name)
            if type(value) not in (int, float) or not low <= value <= high or value % 1:
                self._refuse(name, f"a whole number from {low} to {high}")
        if self.low_bpm >= self.high_bpm:
            self._refuse("low_bpm", f"below high_bpm ({self.high_bpm})")
        if type(self.r_threshold) not in (int, float) or not 0 <= self.r_threshold < 1:
            self._refuse("r_threshold", "at least 0 and below 1")

    def _refuse(self, name: str, wanted: str) -> None:
        raise VitalvoteError(f"{name} must be {wanted}, not {getattr(self, name)!r}")

    @property
    def published(self) -> bool:
        return self.rules == "published"

    @property
    def high_safety(self) -> bool:
        return self.scheme == "high_safety"

    def ports(self) -> dict[str, int]:
        """The value of each `settings_*` port."""
        return {
            "settings_published": self.published,
            "settings_high_safety": self.high_safety,
            "settings_low_bpm": LIMIT.code(self.low_bpm),
            "settings_high_bpm": LIMIT.code(self.high_bpm),
            "settings_tolerance_bpm": LIMIT.code(self.tolerance_bpm),
            "settings_r_threshold": self.word_lengths.r_threshold.code(self.r_threshold),
        }


DEFAULT_SETTINGS = Settings()


def load_settings(path: str | Path) -> Settings:
    """Read a TOML file. What it leaves out keeps its default; an unknown key is an error."""
    try:
        table = tomllib.loads(Path(path).read_text(encoding="utf-8-sig"))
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
