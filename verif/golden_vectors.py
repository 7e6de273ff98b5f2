"""A top's inputs, and the outputs that are due, for a bench of the user's own."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..golden.series import tick_flags
from ..golden.spec import oximetry
from ..golden.spec.formats import DEFAULT_WORDS, WordLengths
from ..golden.spec.monitor import PRESSURE
from ..golden.spec.settings import DEFAULT_SETTINGS, Settings
from ..golden.spec.timing import TICK_HZ, frames
from .recordings.readers import read_recording
from .replay.columns import Columns, to_units
from .replay.controls import inputs_for
from .replay.engines import port_codes, run_top
from .replay.wiring import wire
from .stimulus.synthetic import beat_times, patient

MOVED_BPM = 1  # of a rate whose first or last beat is a frame or two away


def beats_may_move(words: WordLengths) -> bool:
    """With fewer bits in a detector, the top of a flat peak may be in another frame."""
    names = ("filter_frac", "height_frac", "activation_frac")
    return any(getattr(words, name) < getattr(DEFAULT_WORDS, name) for name in names)


def budgets(words: WordLengths) -> dict[str, float]:
    """By output of a top, how far it may be from the golden model's. Any other must be exact.

    The voted rate is rounded twice. r also carries the rounding of rates that barely vary, and with
    coarser rates it is left to the correlator's own bench.
    """
    moved = MOVED_BPM * beats_may_move(words)
    coarse = moved or words.correlated.frac < DEFAULT_WORDS.rate_frac
    return {
        **{f"{name}_bpm": words.rate.lsb + moved for name in ("a", "b", "hr", "pr")},
        **{f"status_{name}": 1 for name in ("patient", "system", "overall")},
        **{f"vitals_{name}_reading": 0.25 for name in ("respiration", "pressure", "spo2")},
        "vote_bpm": 1.5 * words.rate.lsb + moved,
        **(
            {"vote_r": 2, "vote_r_defined": 1} if coarse else {"vote_r": max(0.05, 2 * words.r.lsb)}
        ),
        "pressure_mean": PRESSURE.lsb,
        "oximetry_spo2": 1.5 * oximetry.SPO2.lsb,
        "oximetry_pi": 2 * oximetry.PERFUSION.lsb,
    }


@dataclass(frozen=True)
class Vectors:
    inputs: dict[str, Any]  # by port: a code for each frame, or one for all
    expected: Columns  # by port: a value for each tick, in physical units
    words: WordLengths

    def check(self, outputs: Mapping[str, np.ndarray]) -> None:
        """`outputs` has a code for each frame of some ports. Raises at the first wrong one."""
        known = to_units({k: x for k, x in outputs.items() if k in self.expected}, self.words)
        if not known:
            raise AssertionError("none of these outputs is one that the golden model gives")
        for name, values in known.items():
            got, want = values[tick_flags(len(values))], self.expected[name]
            if len(got) != len(want):
                raise AssertionError(f"{name} has {len(got)} ticks, not {len(want)}")
            for at in np.flatnonzero(np.abs(got - want) > budgets(self.words).get(name, 0)):
                time_s = (at + 1) / TICK_HZ
                raise AssertionError(f"{name} is {got[at]:g} at {time_s:g} s, not {want[at]:g}")


def golden_vectors(
    top: str,
    seconds: float,
    record: str | Path | None = None,
    settings: Settings = DEFAULT_SETTINGS,
    **reading: Any,
) -> Vectors:
    """For the first `seconds` of a record, read as `run` reads it, or of a synthetic patient."""
    whole = seconds + 1
    given = read_recording(record, **reading) if record else patient(whole, beat_times(whole, 110))
    inputs = inputs_for(wire(given, top=top).part(0, frames(seconds)), settings)
    return Vectors(port_codes(inputs), run_top(top, inputs, "golden").ticks, settings.word_lengths)
