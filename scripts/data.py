"""`vitalvote data`."""

import re
import shutil
import sys
from argparse import Namespace
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import pandas as pd
import wfdb
from tqdm import tqdm

from ..golden.spec.errors import VitalvoteError
from ..golden.spec.settings import Settings
from ..verif.recordings.cases import ALIASES
from ..verif.recordings.physionet import fetch, fetch_record
from ..verif.recordings.readers import read_recording
from ..verif.recordings.recording import Kind
from ..verif.recordings.wfdb_record import read_wfdb
from ..verif.scratch import scratch_folder
from .databases import DATABASES, Database
from .output import results_folder, write_csv

ALARM_AT_S = 300  # in every record of the 2015 challenge
ARTERIAL = (r"(ABP|ART|BP)\b.*", r"PRESSURE.*")  # its names in the 2014 challenge, surest first
GIVE_UP_AFTER = 3  # failures in a row
CREDIT = "These are PhysioNet's, under the Open Data Commons Attribution licence: see docs/data.md."


def download(out: str | Path, names: Sequence[str] = ()) -> list[str]:
    """Fetch what is not yet in `out`, a folder for each database. Gives what could not be had."""
    for name in set(names) - set(DATABASES):
        raise VitalvoteError(f"there is no database {name!r}; they are {', '.join(DATABASES)}")
    failures: list[str] = []
    in_a_row = 0
    for name in names or DATABASES:
        folder, records = Path(out, name), DATABASES[name].records.split()
        before = len(failures)
        for record in tqdm(records, name, unit="record", disable=None):
            try:
                _get(name, record, folder)
                in_a_row = 0
            except VitalvoteError as error:
                failures.append(str(error))
                if (in_a_row := in_a_row + 1) == GIVE_UP_AFTER:
                    raise VitalvoteError(f"{error}; run it again to go on from here") from error
        if name == "challenge2015" and len(failures) == before:
            with results_folder(folder) as scratch:
                write_csv(pd.DataFrame(_case(folder / r) for r in records), scratch / "cases.csv")
    return failures


def _get(name: str, record: str, folder: Path) -> None:
    """A record appears whole, and only once it has been read."""
    database = DATABASES[name]
    last = {"glucose": f"subject{record}.csv", "bidmc": f"{record}n.hea"}.get(name, f"{record}.hea")
    if (folder / last).is_file():
        return
    with results_folder(folder) as scratch, scratch_folder(scratch) as raw:
        if name == "glucose":
            export = fetch(f"{database.source}/{record}/Dexcom_{record}.csv", Path(raw, "export"))
            write_csv(_glucose(export, record), scratch / last)
        elif name == "challenge2015":
            _cut(_whole(database, record, Path(raw)), scratch)
        elif name == "challenge2014":
            _ecg_and_pressure(_whole(database, record, Path(raw)), scratch)
        elif name == "afdb":
            _labels_only(database, record, scratch)
        else:
            _whole(database, record, scratch)
            if name == "bidmc":
                _whole(database._replace(annotations=""), f"{record}n", scratch)


def _whole(database: Database, record: str, folder: Path) -> Path:
    path = fetch_record(database.source, record, folder)
    for ending in database.annotations.split():
        fetch(f"{database.source}/{record}.{ending}", folder / f"{record}.{ending}")
    try:
        read_wfdb(path, strict=True)
    except VitalvoteError as error:
        cause = str(error).replace(str(folder.absolute()), database.source)
        raise VitalvoteError(f"a download is damaged: {cause}") from error
    return path


def _labels_only(database: Database, record: str, folder: Path) -> None:
    for ending in ("hea", *database.annotations.split()):
        fetch(f"{database.source}/{record}.{ending}", folder / f"{record}.{ending}")
    for ending in database.annotations.split():
        try:
            wfdb.rdann(str((folder / record).absolute()), ending)
        except Exception as error:  # wfdb reports a damaged file by whatever fails first
            file = f"{database.source}/{record}.{ending}"
            raise VitalvoteError(f"a download is damaged: {file} ({error})") from error


def _ecg_and_pressure(path: Path, folder: Path) -> None:
    """As it was scored: the ECG, and the arterial pressure under the name ABP."""
    signals = read_recording(path).signals
    leads = [at for at, signal in enumerate(signals) if signal.named_kind == Kind.ECG] or [0]
    named = (
        at for p in ARTERIAL for at, s in enumerate(signals) if re.fullmatch(p, s.name.upper())
    )
    kept = [*leads, *islice(named, 1)]
    record = wfdb.rdrecord(str(path), channels=kept, physical=False)
    record.sig_name = [signals[at].name if at in leads else "ABP" for at in kept]
    _write(record, path.name, folder)
    shutil.copy(f"{path}.atr", folder)


def _write(record: wfdb.Record, name: str, folder: Path) -> None:
    record.file_name, record.byte_offset = [f"{name}.dat"] * record.n_sig, [None] * record.n_sig
    record.wrsamp(write_dir=str(folder))


def _cut(path: Path, folder: Path) -> None:
    """As it was scored: up to the alarm, and without respiration. No sample changes."""
    header = wfdb.rdheader(str(path))
    kept = [at for at, name in enumerate(header.sig_name) if name != "RESP"]
    end = min(round(ALARM_AT_S * header.fs), header.sig_len)
    _write(wfdb.rdrecord(str(path), 0, end, kept, physical=False), path.name, folder)


def _case(path: Path) -> dict[str, str | int]:
    """A header's comments give the alarm, and then whether the experts found it true."""
    comments = [comment.strip().lower() for comment in wfdb.rdheader(str(path)).comments]
    if len(comments) < 2 or comments[1] not in ("true alarm", "false alarm"):
        raise VitalvoteError(f"{path}.hea does not say whether its alarm is true")
    alarm, truth = ALIASES.get(comments[0], comments[0]), comments[1].split()[0]
    return {"record": path.name, "alarm": alarm, "at_s": ALARM_AT_S, "truth": truth}


def _glucose(export: Path, record: str) -> pd.DataFrame:
    """The readings of a Dexcom export, without its other rows."""
    try:
        rows = pd.read_csv(export, dtype=str).loc[lambda rows: rows["Event Type"] == "EGV"]
        time = rows["Timestamp (YYYY-MM-DDThh:mm:ss)"].str.replace("T", " ")
        value = pd.to_numeric(rows["Glucose Value (mg/dL)"], errors="coerce").astype(float)
    except (KeyError, ValueError) as error:
        raise VitalvoteError(f"Dexcom_{record}.csv is not a Dexcom export: {error}") from error
    return pd.DataFrame({"time": time, "glucose (mg/dL)": value})


def main(arguments: Namespace, settings: Settings) -> int:
    failures = download(arguments.out, arguments.names)
    for failure in failures:
        print(f"vitalvote: {failure}", file=sys.stderr)
    print(f"{'Not all' if failures else 'All'} of the records are in {arguments.out}. {CREDIT}")
    return 1 if failures else 0
