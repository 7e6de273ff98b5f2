"""A ROM is a `case` in the Verilog, for an FPGA's sake. A processor reads an array faster."""

import re
from textwrap import fill

_WORD = r"-?\d+|\d+'[bdh]\w+"
_ROM = re.compile(
    rf"(?m)^(?P<lead> +)case \((?P<address>.*)\)\n(?P<rows>(?: +\d+: \w+ <?= (?:{_WORD});\n){{4,}})"
    rf" +default: (?P<target>\w+ <?=) (?P<last>{_WORD});\n +endcase$"
)


def with_tables(lines: list[str], tables: list[str]) -> list[str]:
    """Each `case` of constants reads an array, whose declaration is added to `tables`."""

    def table(rom: re.Match[str]) -> str:
        rows = re.findall(r"(\d+): (\w+ <?=) (.*);", rom["rows"])
        words = list(map(_value, [*(row[2] for row in rows), rom["last"]]))
        in_order = [row[:2] for row in rows] == [(str(n), rom["target"]) for n in range(len(rows))]
        if not in_order or max(map(abs, words)) >> 31:
            return rom[0]
        name, address = f"rom{len(tables)}", f"$unsigned({rom['address']})"
        listed = fill(", ".join(map(str, words)))  # Verilator refuses a very long line
        tables.append(f"localparam int {name} [0:{len(rows)}] = '{{{listed}}};")
        chosen = f"{address} < {len(rows)} ? {address} : {len(rows)}"
        return f"{rom['lead']}{rom['target']} {name}[{chosen}];"

    return _ROM.sub(table, "\n".join(lines)).splitlines()


def _value(word: str) -> int:
    """One with a size is as wide as its target, so it may as well be negative."""
    size, _, digits = word.partition("'")
    if not digits:
        return int(size)
    code = int(digits[1:], {"b": 2, "d": 10, "h": 16}[digits[0]])
    return code - (code >> int(size) - 1 << int(size))
