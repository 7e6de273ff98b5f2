"""The layouts of devices' and programs' own exports. Each is known by its first lines.

A reader gives None for a file that is not of its family. VitalDB and NeuroKit2 write
ordinary tables, so only their names need care: see naming.py.
"""

import json
import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import takewhile, zip_longest

from ...golden.spec.errors import VitalvoteError
from . import units
from .cells import DAY_S, is_clock
from .csv_layout import Layout, find_layout, first_samples, stated_rate
from .naming import kind_named
from .recording import Kind, tidy_name
from .start import start_in
from .text_table import HEADER_WITHIN, Dialect, labels_of

_NUMBER = r"\d+(?:[.,]\d+)?"
EMPATICA_BVP_HZ = 64
PLUX_ECG_SPAN_MV = 3  # of the converter's whole range, on BITalino and on biosignalsplux
LIMB_LEADS = {"LA-RA": "I", "LL-RA": "II", "LL-LA": "III"}


def apple_watch(lines: list[str]) -> Layout | None:
    """Keys and values, ending with the rate, the lead and the unit; then a number to a line.

    The keys are in the phone's language, so only their order counts. A comma is always decimal.
    """
    first = first_samples(lines) or 0
    pairs = [
        re.split(r"[,;\t]", line, maxsplit=1) for line in lines[:first] if line.strip(",;\t\n ")
    ]
    if len(pairs) < 3 or any(len(pair) < 2 for pair in pairs[-3:]):
        return None
    rate, lead, unit = (value.strip('",;\t\n ') for _, value in pairs[-3:])
    hertz = re.fullmatch(rf"({_NUMBER})\s*\D+", rate)
    if not (hertz and re.search(r"(?<![A-Za-z])I(?![A-Za-z])", lead)):
        return None
    if units.plain(unit) not in units.MICROVOLTS or units.is_unit(pairs[-1][0].strip('" ')):
        return None
    comma = any(re.search(r"\d,\d", line) for line in lines[first:])
    return Layout(
        Dialect("," if not comma and "," in lines[first] else ";"),
        [(tidy_name(lead), unit)],
        first,
        fs=float(hertz[1].replace(",", ".")),
        aliases={0: "I"},
        decimal="comma" if comma else "point",
    )


def biopac(lines: list[str]) -> Layout | None:
    """AcqKnowledge: the period, the count of channels, and a name and a unit for each.

    Then come the headings, and a row that counts each channel's samples.
    """
    head = [line.strip('",;\t\n ') for line in lines[:HEADER_WITHIN]] + ["", ""]
    at = next((at for at, x in enumerate(head) if re.match(rf"{_NUMBER} m?sec/sample", x)), None)
    if at is None:
        return None
    period, per = head[at].split()[:2]
    at += head[at + 1].startswith("Recording on")  # newer versions give the date
    if not (count := re.match(r"(\d+) channels?", head[at + 1])):
        return None
    period_s = float(period.replace(",", ".")) * (1e-3 if per.startswith("m") else 1)
    first = at + 2 + 2 * int(count[1])
    if len(lines) < first + 3 or not period_s:
        raise VitalvoteError("its BIOPAC header is cut short")
    labels = list(
        zip(map(tidy_name, head[at + 2 : first : 2]), head[at + 3 : first : 2], strict=False)
    )
    dialect = Dialect.of(lines[first])
    if (headings := dialect.cells(lines[first])) and re.match(r"[A-Za-z]", headings[0]):
        timed = not headings[0].startswith("CH")  # the times are rounded, and the period is exact
        counts = dialect.cells(lines[first + 1])
        counted = all(re.fullmatch(r"(\d\d+( samples)?)?", cell) for cell in counts)
        first += 1 + counted
    else:
        timed = len([cell for cell in headings if cell]) > len(labels)
    return Layout(dialect, [("", "")] * timed + labels, first, fs=round(1 / period_s, 6))


def biosppy(lines: list[str]) -> Layout | None:
    """Comments of the form `# Key:= value`, with tabs between the labels."""
    comments = [line for line in lines[:HEADER_WITHIN] if line.startswith("#")]
    keys = dict(re.findall(r"(?m)^# *(.+?) *:= *(.*)$", "".join(comments)))
    if not (fs := stated_rate(comments)) or not keys or not (first := first_samples(lines)):
        return None
    width = len(lines[first].split())
    names = keys.get("Labels", "").split("\t") if keys.get("Labels") else []
    names += [f"signal {number}" for number in range(len(names) + 1, width + 1)]
    given = keys.get("Units", "").split()
    return Layout(Dialect(" "), labels_of(names, given * width if given else []), first, fs=fs)


def empatica(lines: list[str]) -> Layout | None:
    """The E4: a row of start times, a row of rates, and no names. Only its BVP has a pulse."""
    if len(lines) < 3:
        return None
    start, rate = (line.split(",")[0].strip() for line in lines[:2])
    began = re.fullmatch(r"[1-4]\d{9}(\.\d*)?", start) or is_clock(start)
    if not (began and re.fullmatch(r"[1-9]\d?(\.0*)?", rate)):
        return None
    if float(rate) != EMPATICA_BVP_HZ:
        raise VitalvoteError(
            f"this Empatica file is at {float(rate):g} Hz; the pulse is in BVP.csv"
        )
    clock = start_in(start) if is_clock(start) else datetime.fromtimestamp(float(start), UTC)
    return Layout(Dialect(","), [("BVP", "")], 2, fs=EMPATICA_BVP_HZ, start=clock)


def labchart(lines: list[str]) -> Layout | None:
    """Lines of `Key=` and values, then rows that may begin with a time and end in a comment.

    Each further block repeats those lines, which then stand for a few missing samples.
    """
    keyed = list(takewhile(re.compile(r"\w+=(\t|$)").match, lines))
    keys = {line.split("=")[0]: line.rstrip("\n").split("\t")[1:] for line in keyed}
    period = re.match(rf"({_NUMBER}(?:e-?\d+)?) *(\w*)", "".join(keys.get("Interval", [])[:1]))
    if not (period and keys.get("ChannelTitle") and float(period[1].replace(",", "."))):
        return None
    period_s = float(period[1].replace(",", ".")) * units.SECONDS.get(units.plain(period[2]), 1)
    names = [name for name in keys["ChannelTitle"] if name.strip()]
    ranges = [text.rpartition(" ")[2] for text in keys.get("Range", [])]
    converted = zip_longest(keys.get("UnitName", []), ranges, fillvalue="")
    labels = labels_of(names, [own.strip("* ") or unit for own, unit in converted])

    def rewrite(line: str) -> str | None:
        if re.match(r"\w+=", line):
            return None if line.startswith("Interval=") and line != keyed[0] else "\n"
        return "\t".join(line.partition("\t#")[0].rstrip("\n").split("\t")[-len(names) :]) + "\n"

    aliases = {
        at: "PPG" for at, name in enumerate(names) if re.fullmatch(r"(?i)(finger )?pulse", name)
    }
    start = None
    with suppress(LookupError, OverflowError, ValueError):  # days, as a spreadsheet counts them
        days = float(keys["ExcelDateTime"][0].replace(",", "."))
        timed = keys.get("TimeFormat") == ["StartOfBlock"] and lines[len(keyed)].count("\t") >= len(
            names
        )
        into_s = float(lines[len(keyed)].split("\t")[0].replace(",", ".")) if timed else 0
        start = datetime(1899, 12, 30) + timedelta(seconds=round(days * DAY_S + into_s, 3))
    rate = round(1 / period_s, 6)
    return Layout(Dialect("\t"), labels, len(keyed), None, rate, aliases, None, rewrite, start)


def withings(lines: list[str]) -> None:
    if lines and re.search(r"wearposition.*signal|signal.*wearposition", lines[0]):
        raise VitalvoteError(
            "a Withings export has each ECG as a list in one cell, which is not read; put one "
            "ECG's numbers on lines of their own under ECG_uV, and give its frequency as --fs"
        )


def opensignals(lines: list[str]) -> Layout | None:
    """BITalino and biosignalsplux: JSON for each device names its columns and their sensors."""
    if len(lines) < 3 or not lines[0].startswith("# OpenSignals Text File Format"):
        return None
    labels: list[tuple[str, str]] = []
    aliases = {}
    try:
        devices = sorted(json.loads(lines[1][1:]).values(), key=lambda x: x.get("position", 0))
        fs = float(devices[0]["sampling rate"])
        for device in devices:
            labels += [(name, "") for name in device["column"]]
            sensors, bits = device.get("sensor", []), device.get("resolution", [])
            for back, sensor in enumerate(reversed(sensors), 1):  # the last columns are analogue
                at, kind = len(labels) - back, kind_named(sensor)
                if kind in (Kind.ECG, Kind.PPG, Kind.RESP):
                    aliases[at] = sensor
                if kind == Kind.ECG and len(bits) >= back and not device.get("convertedValues"):
                    codes = 2 ** bits[-back]
                    labels[at] = labels[at][0], f"{codes / PLUX_ECG_SPAN_MV:.6g}({codes // 2})/mV"
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise VitalvoteError("line 2: its OpenSignals header is damaged") from None
    return Layout(Dialect("\t"), labels, 3, fs=fs, aliases=aliases)


def polar(lines: list[str]) -> Layout | None:
    """Polar Sensor Logger numbers the photodiodes of an optical sensor."""
    if not any(re.match(r"Phone timestamp\W.*channel 0", line) for line in lines[:10]):
        return None
    layout = find_layout(lines)
    names = enumerate(name for name, _ in layout.labels)
    return replace(layout, aliases={at: "PPG" for at, name in names if name.startswith("channel")})


def shimmer(lines: list[str]) -> Layout | None:
    """Consensys: headings such as `Shimmer_1A2B_ECG_LL-RA_24BIT_CAL`, and a row of units."""
    at = next((at for at, x in enumerate(lines[:3]) if re.search(r"Timestamp\w*_CAL\b", x)), None)
    if at is None or len(lines) < at + 3:
        return None
    dialect, aliases = Dialect.of(lines[at]), {}
    under = [] if first_samples(lines) == at + 1 else dialect.cells(lines[at + 1])
    labels = labels_of(dialect.cells(lines[at]), [x.replace("no_units", "") for x in under])
    for column, (name, _) in enumerate(labels):
        if signal := re.search(r"ECG_(RESP|L[LA]-[RL]A)_\d+BIT_CAL", name):
            aliases[column] = LIMB_LEADS.get(signal[1], "RESP")
        elif name.endswith("_UNCAL"):
            labels[column] = ("", "")
    return Layout(dialect, labels, at + 1 + bool(under), aliases=aliases).timed(lines)


def shimmer_capture(lines: list[str]) -> Layout | None:
    """The older program has four rows: the device, the names, `CAL` or `RAW`, and the units."""
    if len(lines) < 5 or not re.fullmatch(r"((CAL|UNCAL|RAW)\W+){2,}", lines[2]):
        return None
    dialect = Dialect.of(lines[2])
    names, forms, under = map(dialect.cells, lines[1:4])
    names = [name * (form == "CAL") for name, form in zip(names, forms, strict=False)]
    labels = labels_of(names, [unit.rstrip("*") for unit in under])
    leads = {at: LIMB_LEADS.get(name.removeprefix("ECG ")) for at, name in enumerate(names)}
    return Layout(dialect, labels, 4, aliases={at: x for at, x in leads.items() if x}).timed(lines)


def rdsamp(lines: list[str]) -> Layout | None:
    """PhysioNet's converter may number the samples, with their interval as that column's unit."""
    if len(lines) < 3 or not re.match(r"\W*sample interval", lines[0]):
        return None
    interval, dialect = re.search(r"(0\.\d*[1-9]\d*) sec", lines[1]), Dialect.of(lines[0])
    _, *labels = labels_of(dialect.cells(lines[0]), dialect.cells(lines[1]))
    return Layout(dialect, [("", ""), *labels], 2, fs=interval and round(1 / float(interval[1]), 2))


def heartpy(lines: list[str]) -> Layout | None:
    """Its logger calls the pulse wave `hr`, and counts milliseconds in `timer`."""
    if not lines or not re.fullmatch(r"(timer|datetime),hr\s*", lines[0]):
        return None
    time = ("timer", "ms") if lines[0].startswith("timer") else ("datetime", "")
    return Layout(Dialect(","), [time, ("hr", "")], 1, time=0, aliases={1: "PPG"})


# Those that are known by their shape alone come last.
READERS = (
    *(labchart, withings),
    *(opensignals, biosppy, biopac, shimmer, shimmer_capture, polar, rdsamp, heartpy),
    *(apple_watch, empatica),
)
