"""How each database's folder is made from the files that PhysioNet publishes."""

import os
import re
import shutil
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import wfdb

from ..golden.spec.errors import VitalvoteError
from ..verif.recordings.cases import ALIASES
from ..verif.recordings.naming import kind_named
from ..verif.recordings.physionet import fetch, fetch_record
from ..verif.recordings.recording import Kind
from ..verif.recordings.wfdb_header import read_header
from ..verif.recordings.wfdb_record import read_wfdb
from ..verif.recordings.wfdb_writer import write_excerpt
from ..verif.scratch import scratch_folder
from .databases import INFANT_STRETCHES_S, Database
from .output import write_csv

ALARM_AT_S = 300  # in every record of the 2015 challenge
ARTERIAL = (r"(ABP|ART|BP)(?![A-Z]).*", r"PRESSURE.*")  # in the 2014 challenge, surest first
LUDB_LEADS = ("I", "II", "III", "V1", "V2", "V5")


def _whole(database: Database, record: str, raw: Path, folder: Path) -> None:
    _checked(database, record, folder)


def _checked(database: Database, record: str, folder: Path) -> Path:
    """The record with its annotations, once they have been read."""
    path = fetch_record(database.source, record, folder)
    _annotations(database, record, folder)
    try:
        read_wfdb(path, strict=True)
    except VitalvoteError as error:
        cause = str(error).replace(str(folder.absolute()), database.source)
        raise VitalvoteError(f"a download is damaged: {cause}") from error
    return path


def _annotations(database: Database, record: str, folder: Path) -> None:
    for ending in database.annotations.split():
        source = f"{database.source}/{record}.{ending}"
        fetch(source, folder / f"{record}.{ending}")
        try:
            wfdb.rdann(str((folder / record).absolute()), ending)
        except Exception as error:  # wfdb reports a damaged file by whatever fails first
            raise VitalvoteError(f"a download is damaged: {source} ({error})") from error


def _labels_only(database: Database, record: str, raw: Path, folder: Path) -> None:
    fetch(f"{database.source}/{record}.hea", folder / f"{record}.hea")
    _annotations(database, record, folder)


def _with_numbers(database: Database, record: str, raw: Path, folder: Path) -> None:
    _checked(database, record, folder)
    _checked(database._replace(annotations=""), f"{record}n", folder)


def _part(
    database: Database,
    record: str,
    raw: Path,
    folder: Path,
    choose: Callable[[list[str]], Mapping[int, str]],
    until_s: float | None = None,
) -> None:
    """The signals that `choose` picks by their names, under the names that it gives them."""
    with scratch_folder(raw) as own:
        path = _checked(database, record, own)
        header = read_header(Path(f"{path}.hea"))
        names = choose([channel.name for channel in header.channels])
        end = round(until_s * header.fs) if until_s else None
        write_excerpt(path, header, folder / record, names, slice(end))
        for ending in database.annotations.split():
            shutil.copy(f"{path}.{ending}", folder)


def _ecg_and_pressure(names: list[str]) -> dict[int, str]:
    leads = [at for at, name in enumerate(names) if kind_named(name) == Kind.ECG] or [0]
    arterial = [
        at for p in ARTERIAL for at, name in enumerate(names) if re.fullmatch(p, name.upper())
    ]
    return {at: names[at] for at in leads} | dict.fromkeys(arterial[:1], "ABP")


def _without_respiration(names: list[str]) -> dict[int, str]:
    return {at: name for at, name in enumerate(names) if name != "RESP"}


def _six_leads(names: list[str]) -> dict[int, str]:
    return {[name.upper() for name in names].index(lead): lead for lead in LUDB_LEADS}


def _from_subfolder(database: Database, record: str, raw: Path, folder: Path) -> None:
    """A00001 is in A00."""
    within = database._replace(source=f"{database.source}/{record[:3]}")
    _part(within, record, raw, folder, lambda names: dict(enumerate(names)))


def _stretch(database: Database, record: str, raw: Path, folder: Path) -> None:
    """Of a recording of two days, which stays in `raw` for the next stretch."""
    path = _checked(database, f"{record.partition('_')[0]}_ecg", raw)
    header = read_header(Path(f"{path}.hea"))
    first, end = (round(time_s * header.fs) for time_s in INFANT_STRETCHES_S[record])
    write_excerpt(path, header, folder / record, {0: header.channels[0].name}, slice(first, end))
    beats = wfdb.rdann(str(path), database.annotations).sample
    beats = beats[(first <= beats) & (beats < end)] - first
    wfdb.wrann(record, "atr", beats, ["N"] * len(beats), fs=header.fs, write_dir=str(folder))


def _glucose(database: Database, record: str, raw: Path, folder: Path) -> None:
    """The readings of a Dexcom export, without its other rows."""
    export = fetch(f"{database.source}/{record}/Dexcom_{record}.csv", raw / f"{record}.csv")
    try:
        rows = pd.read_csv(export, dtype=str).loc[lambda rows: rows["Event Type"] == "EGV"]
        time = rows["Timestamp (YYYY-MM-DDThh:mm:ss)"].str.replace("T", " ")
        value = pd.to_numeric(rows["Glucose Value (mg/dL)"], errors="coerce").astype(float)
    except (KeyError, ValueError) as error:
        raise VitalvoteError(f"Dexcom_{record}.csv is not a Dexcom export: {error}") from error
    readings = pd.DataFrame({"time": time, "glucose (mg/dL)": value})
    write_csv(readings, folder / f"subject{record}.csv")


def _alarm(database: Database, record: str, raw: Path, folder: Path) -> None:
    _part(database, record, raw, folder, _without_respiration, ALARM_AT_S)
    _case(folder / record)  # one with no verdict fails here, and spoils no table


def _case(path: Path) -> dict[str, str | int]:
    """A header's comments give the alarm, and then whether the experts found it true."""
    comments = [comment.lower() for comment in read_header(Path(f"{path}.hea")).comments]
    if len(comments) < 2 or comments[1] not in ("true alarm", "false alarm"):
        raise VitalvoteError(f"{path.name}.hea does not say whether its alarm is true")
    alarm, truth = ALIASES.get(comments[0], comments[0]), comments[1].split()[0]
    return {"record": path.name, "alarm": alarm, "at_s": ALARM_AT_S, "truth": truth}


def _cases(database: Database, records: list[Path], raw: Path) -> pd.DataFrame:
    return pd.DataFrame(map(_case, records))


def _rhythms(database: Database, records: list[Path], raw: Path) -> pd.DataFrame:
    """The labels of the challenge's final scoring."""
    listed = fetch(f"{database.source}/REFERENCE-v3.csv", raw / "reference.csv")
    rhythms = {Path(name).name: label for name, label in pd.read_csv(listed, header=None).values}
    return pd.DataFrame({"record": path.name, "rhythm": rhythms[path.name]} for path in records)


class Table(NamedTuple):
    """It has a row for each record that is there."""

    file: str
    rows: Callable[[Database, list[Path], Path], pd.DataFrame]

    def update(self, database: Database, records: list[Path], raw: Path, folder: Path) -> None:
        """Write it into `folder`, unless the one beside the records has them all."""
        present = records[0].with_name(self.file)
        if not present.is_file() or len(present.read_bytes().splitlines()) != 1 + len(records):
            write_csv(self.rows(database, records, raw), folder / self.file)


class Layout(NamedTuple):
    """`make` writes a record into `folder`. `raw` lasts until the database is done."""

    make: Callable[[Database, str, Path, Path], None] = _whole
    last: str = "{}.hea"  # the file of a record that shows it to be there
    table: Table | None = None

    def has(self, folder: Path, record: str) -> bool:
        return os.path.isfile(folder / self.last.format(record))  # noqa: PTH113  It never raises.


LAYOUTS = {
    "afdb": Layout(_labels_only),
    "bidmc": Layout(_with_numbers, "{}n.hea"),
    "challenge2014": Layout(partial(_part, choose=_ecg_and_pressure)),
    "challenge2015": Layout(_alarm, table=Table("cases.csv", _cases)),
    "challenge2017": Layout(_from_subfolder, table=Table("rhythms.csv", _rhythms)),
    "glucose": Layout(_glucose, "subject{}.csv"),
    "ludb": Layout(partial(_part, choose=_six_leads)),
    "picsdb": Layout(_stretch),
}
