"""What `core`'s Verilog makes of a labelled record, so that a word length can be judged by it."""

from collections import Counter
from pathlib import Path

import numpy as np

from ...golden.spec.settings import Settings
from ..replay.results import replay
from ..replay.wiring import Wiring
from .annotations import read_reference, read_rhythms
from .matching import match_beats
from .notes import has_notes
from .spans import SLACK_S, during
from .suites.rhythms import DUE_S, LETHAL_LABELS


def outcomes(record: Path, wiring: Wiring, settings: Settings) -> Counter[str]:
    """Counts of channel A's beats and of seconds in alarm; none if the record has no labels."""
    record = record.with_suffix("") if record.suffix == ".hea" else record
    if not has_notes(record):
        return Counter()
    results, reference = replay(wiring, settings, "rtl"), read_reference(record)
    found = np.sort(results.beats.time_s[results.beats.channel == "a"].to_numpy())
    labelled, found = (x[~during(reference.flutter_s, x)] for x in (reference.time_s, found))
    labelled = labelled[labelled <= results.summary["seconds"]]
    time_s, alarm = results.vitals.time_s.to_numpy(), results.vitals.alarm.to_numpy() != 0
    spells = read_rhythms(record, results.summary["seconds"])
    lethal = [(start, end) for label, start, end in spells if label in LETHAL_LABELS]
    due = during([(start + DUE_S, end) for start, end in lethal if end > start + DUE_S], time_s)
    near = during([(start, end + SLACK_S) for start, end in lethal], time_s)
    return Counter(
        labelled=len(labelled),
        found=len(found) * bool(len(labelled)),
        matched=len(match_beats(labelled, found).reference),
        lethal_s=int(due.sum()),
        lethal_silent_s=int((due & ~alarm).sum()),
        other_alarm_s=int((alarm & ~near).sum()),
    )


def scores(counts: Counter[str]) -> dict[str, float]:
    """Of the sum of some `outcomes`."""
    seconds = {
        name: float(counts[name]) for name in ("lethal_s", "lethal_silent_s", "other_alarm_s")
    }
    return {
        f"beat_{name}": 100 * counts["matched"] / counts[whole] if counts[whole] else np.nan
        for name, whole in (("sensitivity", "labelled"), ("predictivity", "found"))
    } | seconds
