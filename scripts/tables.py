"""The tables of the docs that follow from the rows in `golden/spec`, as Markdown."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import is_dataclass

from ..golden.spec import life_cycle as life
from ..golden.spec import sources, telemetry
from ..golden.spec.alarm_codes import ALARM_NAMES, Alarm, Priority, alarm_names
from ..golden.spec.alarm_rows import Trait
from ..golden.spec.formats import DEFAULT_WORDS, Q
from ..golden.spec.inputs import NUMBERS, STREAMS, VALUES, Kind
from ..golden.spec.machines import CIRCULATION, HEART, MEANINGS, Table, Transition
from ..golden.spec.requirements import FUNCTIONS, MEASURES
from ..golden.spec.setting_rows import Presets
from ..golden.spec.settings import DEFAULT_SETTINGS, PORTS, PRESETS, ROWS
from ..golden.spec.timing import TICK_HZ
from ..golden.spec.vitals import VITALS
from .settings import allowed

_PRESETS = " | ".join(name.title() for name in PRESETS)


def _table(headings: str, rows: Iterable[Iterable[object]]) -> str:
    rule = " | ".join(["---"] * (headings.count("|") + 1))
    lines = [headings, rule, *(" | ".join(map(str, row)) for row in rows)]
    return "".join(f"| {line} |\n".replace("|  |", "| |") for line in lines)


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _merged(rows: Iterable[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Names whose other cells are the same share a row."""
    names: dict[tuple[str, ...], list[str]] = {}
    for name, *cells in rows:
        names.setdefault(tuple(cells), []).append(name)
    return [(_quoted(sharing), *cells) for cells, sharing in names.items()]


def _time(seconds: float) -> str:
    return f"{seconds / 60:g} min" if seconds >= 60 else f"{seconds:g} s"


def _format(q: Q) -> str:
    return str(q) if q.frac or q.signed else f"{q.bits} bit{'s' * (q.bits > 1)}"


def _diagram(
    table: Sequence[Transition | life.Step], headings: str, cells: Iterable[tuple[str, ...]]
) -> str:
    """Its arrows bear the numbers of the table's rows. That table follows, with the `cells`."""
    numbered = list(enumerate(table, 1))
    arrows: dict[str, list[str]] = {}
    for number, row in numbered:
        for source in (source for source in row.sources if source != row.to):
            arrows.setdefault(f"{source.name} --> {row.to.name}".lower(), []).append(str(number))
    lines = "".join(f"  {arrow}: {', '.join(numbers)}\n" for arrow, numbers in arrows.items())
    rows = (
        (number, _quoted(x.name.lower() for x in row.sources), f"`{row.to.name.lower()}`", *more)
        for (number, row), more in zip(numbered, cells, strict=True)
    )
    first = type(table[0].to)(0).name.lower()
    diagram = f"```mermaid\nstateDiagram-v2\n  [*] --> {first}\n{lines}```\n\n"
    return diagram + _table(f"No. | From | To | {headings}", rows)


def _machine(table: Table) -> str:
    cells = ((MEANINGS[x.when], _time(x.ticks / TICK_HZ) * (x.ticks > 1)) for x in table)
    return _diagram(table, "When | For", cells)


def life_cycle() -> str:
    def cells(step: life.Step) -> tuple[str, ...]:
        when, unless = ([life.MEANINGS[cue] for cue in cues] for cues in (step.when, step.unless))
        return " and ".join(when), " or ".join(unless), life.WAIT_NAMES.get(step.wait, "")

    return _diagram(life.LIFE_CYCLE, "If | Unless | Timer", map(cells, life.LIFE_CYCLE))


def source_states() -> str:
    rows = ((f"`{x.name.lower()}`", int(x), meaning) for x, meaning in sources.MEANINGS.items())
    return _table("State | Code | Means", rows)


def heart() -> str:
    return _machine(HEART)


def circulation() -> str:
    return _machine(CIRCULATION)


def alarms() -> str:
    def cells(alarm: Alarm) -> tuple[object, ...]:
        row = alarm.row
        priority = row.priority.name.lower() + ", silent" * (Trait.SILENT in row.traits)
        kind = "technical" if Trait.TECHNICAL in row.traits else "patient"
        judged = "yes" if row.claim else "no"
        return int(alarm), f"`{ALARM_NAMES[alarm]}`", priority, kind, judged, row.condition

    return _table("No. | Alarm | Priority | Kind | Validated | Condition", map(cells, Alarm))


def waits() -> str:
    def cells(alarm: Alarm) -> tuple[str, ...]:
        first, again, gap = (_time(x / TICK_HZ) if x else "at once" for x in alarm.row.waits)
        if Trait.ONSET_ONLY in alarm.row.traits:
            first, again = f"at once, for {first}; then it is only shown", "never"
        return ALARM_NAMES[alarm], first, again, gap

    lesser = (alarm for alarm in Alarm if alarm.row.priority != Priority.HIGH)
    return _table("Alarm | Sounds after | On a return, after | Gap", _merged(map(cells, lesser)))


def greater() -> str:
    pairs = zip(ALARM_NAMES, life.GREATER, strict=True)
    rows = ((name, _quoted(alarm_names(mask).split())) for name, mask in pairs if mask)
    return _table("Lesser | Greater", _merged(rows))


def _meaning(name: str) -> str:
    row = ROWS[name]
    return f"{row.meaning}; {row.more}" if row.more else row.meaning


def settings() -> str:
    def cells(name: str) -> tuple[str, ...]:
        value = getattr(DEFAULT_SETTINGS, name)
        if is_dataclass(value):
            return f"`[{name}]`", "", "a table", _meaning(name)
        values = "true or false" if isinstance(value, bool) else allowed(name) or "a list"
        return f"`{name}`", f"`{json.dumps(value)}`", values, _meaning(name)

    names = (name for name, row in ROWS.items() if not isinstance(row.default, Presets))
    return _table("Key | Default | Values | Meaning", map(cells, names))


def limits() -> str:
    rows = (
        (f"`{name}`", *(f"{x:g}" for x in row.default), allowed(name), _meaning(name))
        for name, row in ROWS.items()
        if isinstance(row.default, Presets) and name not in VITALS
    )
    return _table(f"Key | {_PRESETS} | Values | Meaning", rows)


def vitals() -> str:
    def cells(name: str) -> tuple[str, ...]:
        bounds = (f"{x.low:g} to {x.high:g}, ±{x.tolerance:g}" for x in ROWS[name].default)
        return f"`[{name}]`", ROWS[name].meaning, *bounds

    return _table(f"Table | Unit | {_PRESETS}", map(cells, VITALS))


def setting_ports() -> str:
    """The four vitals' ports are alike, so the first stands for all."""
    rows = (
        (
            f"`{port.name}`".replace(VITALS[0], "<vital>"),
            _format(port.format(DEFAULT_WORDS)),
            f"`{name}`".replace(VITALS[0], "[<vital>]"),
        )
        for name, port in PORTS
        if name not in VITALS[1:]
    )
    return _table("Input | Format | Setting", rows)


def _units(kind: Kind) -> str:
    return kind.row.note or ", ".join(kind.row.units)


def waveforms() -> str:
    rows = ((f"`{kind}`", kind.row.names, _units(kind)) for kind in Kind if kind.row.waves)
    return _table("Kind | Names, in any letter case | Units, the usual one first", rows)


def numbers() -> str:
    def cells(kind: Kind) -> tuple[str, ...]:
        lives = [_time(value.life_s) for value in kind.row.values]
        life = lives[0] if lives else "one round: the readings of the same second"
        return kind.row.names, _units(kind), life, "yes" * kind.row.zero_is_none

    headings = "Names | Units, the usual one first | Stands for | Zero is no value"
    return _table(headings, map(cells, NUMBERS))


def values() -> str:
    rows = (
        (f"`{x.group}_{name}`", _format(x.q), f"`{x.register}`", x.bit, _time(x.life_s))
        for name, x in VALUES.items()
    )
    return _table("Ports | Format | Register | Bit of `renewed` | Lapses after", rows)


def streams() -> str:
    rows = ((f"`{top}_axi`", _quoted(ports)) for top, ports in STREAMS.items())
    return _table("Top | Words, in order", rows)


def packets() -> str:
    core, monitor = map(telemetry.layout, telemetry.KINDS)
    cells = (
        (f"`{name}`", _format(q), core.lows.get(name, ""), monitor.lows.get(name, ""))
        for name, q in (telemetry.FRAME_LAYOUTS["core"] | monitor | core).items()
    )
    return _table("Field | Format | Lowest bit in `core` | In `monitor`", cells)


def functions() -> str:
    return _table("ID | Requirement", ((x.id, x.text) for x in FUNCTIONS))


def measures() -> str:
    return _table("ID | Hazard | Measure", ((x.id, x.hazard, x.text) for x in MEASURES))


TABLES: dict[str, Callable[[], str]] = {
    make.__name__: make
    for make in (
        *(alarms, waits, greater, settings, limits, vitals, setting_ports),
        *(waveforms, numbers, values, streams, packets, heart, circulation),
        *(life_cycle, source_states, functions, measures),
    )
}
