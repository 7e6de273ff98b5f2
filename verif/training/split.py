"""Which patients the network learns from, which it is chosen on, and which it is tested on."""

import re
from enum import StrEnum
from pathlib import Path

from ..scoring.suite import waveform_records


class Part(StrEnum):
    TRAIN = "train"
    VALIDATION = "validation"
    TEST = "test"


# Shares of each record of noise. `nstdb` has each second of `em` at the same time as `em` has it.
NOISE_SHARES = {Part.TRAIN: (0, 0.4), Part.VALIDATION: (0.4, 0.5), Part.TEST: (0.5, 1)}
# `nstdb` is `mitdb` 118 with noise, and `picsdb` is one infant.
TESTED = ("nstdb/", "mitdb/118", "picsdb/")
# The European ST-T database has several records of some of its subjects.
SAME_PATIENT = {"qtdb/sele0133": "qtdb/sele0129"}
# The 2015 challenge names no patients, but alarms with near numbers are often one patient's.
NEIGHBOURS = 10
_TURNS = (Part.TRAIN, Part.TRAIN, Part.TEST, Part.VALIDATION, Part.TRAIN, Part.TEST)


def split(folder: Path) -> dict[Path, Part]:
    """Every third record is for the test, as in `scoring.split`, and every sixth for validation.

    A patient's later records go where the first went.
    """
    of_patient: dict[str, Part] = {}
    of_record = {}
    for at, record in enumerate(sorted(waveform_records(folder), key=lambda record: record.name)):
        name = f"{folder.name}/{record.name}"
        if alarm := re.fullmatch(r"challenge2015/[a-z](\d+)[ls]", name):
            part = _TURNS[int(alarm[1]) // NEIGHBOURS % len(_TURNS)]
        else:
            part = Part.TEST if name.startswith(TESTED) else _TURNS[at % len(_TURNS)]
        patient = _subject(record) or SAME_PATIENT.get(name, name)
        of_record[record] = of_patient.setdefault(patient, part)
    return of_record


def _subject(record: Path) -> str | None:
    """A header of `bidmc` names its subject in MIMIC."""
    found = re.search(r"matched/(s\d+)", Path(f"{record}.hea").read_text(errors="replace"))
    return found[1] if found else None
