"""The network's scores on the recordings of one part of the split."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ...golden.beats.intake import Samples
from ...golden.beats.network import Reading
from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.formats import Flags, Floats
from ...golden.spec.network import DELAY_FRAMES, STEP_FRAMES, Output
from ...golden.spec.timing import FRAME_HZ, frames
from ..recordings.framing import to_trace
from ..recordings.readers import read_recording
from ..recordings.recording import Kind
from ..replay.wiring import wire
from ..scoring.annotations import (
    FLUTTER_LABELS,
    LEARNING_S,
    Reference,
    read_reference,
    read_rhythms,
)
from ..scoring.spans import during
from ..scoring.suite import percent
from ..scoring.suites.rhythms import episodes
from .databases import ALARM_S, alarm_cases
from .split import NOISE_SHARES, Part, split

Reader = Callable[[Samples], Reading]  # the Verilog or the golden model, with some weights
SEGMENT_S, PROMPT_S = 4, 10
KEPT_FROM = -1  # the logit of VT that upholds another monitor's alarm; chosen on validation
NOISE_S = 650_000 / 360  # the length of `nstdb` and of its noise
# Each row of the table of beats: its folder, the gain, when scoring starts, and if kinds count.
BEAT_ROWS = (
    ("mitdb", 1, LEARNING_S, True),
    ("svdb", 1, LEARNING_S, True),
    ("qtdb", 1, LEARNING_S, True),
    ("nstdb", 1, NOISE_SHARES[Part.TEST][0] * NOISE_S, False),
    *(("challenge2014", gain, 5, False) for gain in (1, 0.1, 0.3, 5)),
    ("picsdb", 1, 5, False),
)


@dataclass(frozen=True)
class ScoredFrom(Reference):
    from_s: float = LEARNING_S

    def scored(self, time_s: Floats) -> Flags:
        return (time_s >= self.from_s) & ~during(self.flutter_s, time_s)


def records(folder: Path, part: Part) -> list[Path]:
    return [record for record, own in split(folder).items() if own == part]


def first_lead(record: Path, gain: float = 1) -> Samples:
    """The lead that the suite `qrs` takes. A gain leaves its offset as it is."""
    recording = read_recording(record)
    value, valid = to_trace(recording.find(str(wire(recording).signals["a"]))).samples()
    middle = np.median(value[valid]) if valid.any() else 0
    return Samples(np.round(middle + gain * (value - middle)), valid)


def _times_s(reading: Reading) -> Floats:
    """The moment that each step tells of."""
    return (np.arange(len(reading.logits)) * STEP_FRAMES - DELAY_FRAMES) / FRAME_HZ


def beat_counts(
    folder: Path, part: Part, read: Reader, gain: float, from_s: float, kinds: bool
) -> pd.DataFrame:
    """By the rules of AAMI EC57, a row for each record. Beats count in an unreadable lead too."""
    rows = []
    for record in records(folder, part):
        reading, labels = read(first_lead(record, gain)), read_reference(record)
        known = labels.time_s <= _times_s(reading)[-1]
        reference = ScoredFrom(
            labels.time_s[known], labels.symbol[known], labels.flutter_s, labels.fs, from_s
        )
        counts = reference.counts(reading.beats_frame / FRAME_HZ, reading.ventricular)
        if reference.paced or not kinds:
            counts |= {name: 0 for name in counts if name.startswith("pvc")}
        rows.append({"record": record.name, **counts})
    return pd.DataFrame(rows)


def beat_totals(counts: dict[str, pd.DataFrame]) -> pd.DataFrame:
    sums = {name: rows.drop(columns="record").sum() for name, rows in counts.items() if len(rows)}
    total = pd.DataFrame(sums).T
    return pd.DataFrame(
        {
            "records": {name: len(counts[name]) for name in sums},
            "errors": total.fn + total.fp,
            "sensitivity": percent(total.tp, total.tp + total.fn),
            "predictivity": percent(total.tp, total.tp + total.fp),
            "pvc_sensitivity": percent(total.pvc_tp, total.pvc_tp + total.pvc_fn),
            "pvc_predictivity": percent(total.pvc_tp, total.pvc_tp + total.pvc_fp),
        }
    )


def rhythm_counts(folder: Path, part: Part, read: Reader) -> pd.DataFrame:
    """A segment is called VF if most of its steps are. One that is VF only in part is left out.

    An episode of VT or VF is found if the output VT comes on within 10 s of its start.
    """
    rows = []
    for record in records(folder, part):
        reading = read(first_lead(record))
        time_s = _times_s(reading)
        spells = read_rhythms(record, time_s[-1])
        vf, vt = (
            during([spell[1:] for spell in spells if spell.label in labels], time_s)
            for labels in (FLUTTER_LABELS, ("VT",))
        )
        true, other, fast = _shares(vf) == 1, _shares(vf | vt) == 0, _shares(vt) == 1
        called, lethal = (_shares(reading.says(x)) > 0.5 for x in (Output.VF, Output.VT))
        heard_s = time_s[reading.says(Output.VT)] + DELAY_FRAMES / FRAME_HZ
        fast_episodes = episodes([spell for spell in spells if spell.label != "ASYS"])
        prompt = [during([(x.start_s, x.start_s + PROMPT_S)], heard_s).any() for x in fast_episodes]
        rows.append(
            {"record": record.name, "vf": true.sum(), "vf_as_vf": (true & called).sum()}
            | {"vf_as_either": (true & (lethal | called)).sum()}
            | {"vt": fast.sum(), "vt_as_either": (fast & (lethal | called)).sum()}
            | {"other": other.sum(), "other_as_vf": (other & called).sum()}
            | {"other_as_either": (other & (lethal | called)).sum()}
            | {"episodes": len(prompt), "episodes_found": sum(prompt)}
        )
    return pd.DataFrame(rows)


def _shares(flags: Flags) -> Floats:
    steps = frames(SEGMENT_S) // STEP_FRAMES
    return flags[: len(flags) // steps * steps].reshape(-1, steps).mean(axis=1)


def alarm_verdicts(folder: Path, part: Part, read: Reader) -> pd.DataFrame:
    """An alarm for VT or VF is kept if the leads' mean logit of VT was high enough before it."""
    rows = []
    for record in records(folder, part):
        case = alarm_cases(folder)[record.name]
        if case.alarm in (Alarm.VTACH, Alarm.VFIB):
            leads = (to_trace(x).samples() for x in read_recording(record).of_kind(Kind.ECG))
            logit = np.mean([before_alarm(x, read)[:, Output.VT] for x in leads], axis=0).max()
            rows.append((record.name, case.alarm.name.lower(), case.truth, logit))
    table = pd.DataFrame(rows, columns=["record", "alarm", "true", "logit"])
    return table.assign(kept=table.logit >= KEPT_FROM)


def before_alarm(samples: Samples, read: Reader) -> Floats:
    """The logits that tell of the last seconds. No sample after the record's end is valid."""
    heard = Samples._make(np.pad(x[-frames(60) :], (0, DELAY_FRAMES)) for x in samples)
    return read(heard).logits[-frames(ALARM_S) // STEP_FRAMES :]


def alarm_totals(verdicts: pd.DataFrame) -> pd.DataFrame:
    """With the 2015 challenge's score, in which a lost true alarm counts five times."""
    true, kept = verdicts.true, verdicts.kept
    counts = {
        "true": true,
        "true_kept": true & kept,
        "false": ~true,
        "false_rejected": ~true & ~kept,
    }
    total = pd.DataFrame(counts).groupby(verdicts.alarm).sum()
    cost = total.true + total.false + 4 * (total.true - total.true_kept)
    return total.assign(score=percent(total.true_kept + total.false_rejected, cost))


def tables(
    data: Path, own: Sequence[Path], part: Part, read: Reader
) -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame]]:
    """Each table's name, its rows by record, and its totals."""
    counts = {
        name + f" x{gain}" * (gain != 1): beat_counts(data / name, part, read, gain, from_s, kinds)
        for name, gain, from_s, kinds in BEAT_ROWS
    }
    counts |= {str(x): beat_counts(x, part, read, 1, 5, True) for x in own}
    yield "beats", pd.concat(counts, names=["folder", None]).droplevel(1), beat_totals(counts)
    by_folder = {name: rhythm_counts(data / name, part, read) for name in ("vfdb", "cudb")}
    rows = pd.concat(by_folder, names=["folder", None]).droplevel(1)
    yield "rhythms", rows, rows.drop(columns="record").groupby("folder").sum()
    verdicts = alarm_verdicts(data / "challenge2015", part, read)
    yield "alarms", verdicts.set_index("record"), alarm_totals(verdicts)
