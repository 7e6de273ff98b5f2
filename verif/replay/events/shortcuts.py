"""Three things that the Verilog spells out for an FPGA's sake, and a processor does in one step."""

import re
from textwrap import fill

_ROM = re.compile(
    r"(?m)^(?P<lead> +)case \((?P<address>.*)\)\n(?P<rows>(?: +\d+: \w+ <?= \(?-?\d+\)?;\n){4,})"
    r" +default: (?P<target>\w+ <?=) \(?(?P<last>-?\d+)\)?;\n +endcase$"
)
# The bodies of `at_least` and `odd`, in hdl/arith.
_COMPARISON = re.compile(
    r"    wins = \(left & \(~right\)\);\n"
    + "".join(rf"    wins = \(wins \| \(wins >>> {1 << n}\)\);\n" for n in range(5))
    + r"    wins = \(right & \(~\(left \| wins\)\)\);\n    (\w+) = \(wins == 0\);\n"
)
_PARITY = re.compile(
    "".join(rf"    folded = \(folded \^ \(folded >>> {32 >> n}\)\);\n" for n in range(5))
    + r"    (\w+) = \(folded\[1\] != folded\[0\]\);\n"
)


def with_operators(function: str) -> str:
    """A comparison or a parity, if that is what the function is, as Verilog's own operator."""
    function = _COMPARISON.sub(r"    \1 = left >= right;\n", function)
    return _PARITY.sub(r"    \1 = ^folded;\n", function)


def with_tables(lines: list[str], tables: list[str]) -> list[str]:
    """Each `case` of constants reads an array, whose declaration is added to `tables`."""

    def table(rom: re.Match[str]) -> str:
        rows = re.findall(r"(\d+): (\w+ <?=) \(?(-?\d+)\)?;", rom["rows"])
        words = [*(row[2] for row in rows), rom["last"]]
        in_order = [row[:2] for row in rows] == [(str(n), rom["target"]) for n in range(len(rows))]
        if not in_order or max(abs(int(word)) for word in words) >> 31:
            return rom[0]
        name, address = f"rom{len(tables)}", f"$unsigned({rom['address']})"
        listed = fill(", ".join(words))  # Verilator refuses a very long line
        tables.append(f"localparam int {name} [0:{len(rows)}] = '{{{listed}}};")
        chosen = f"{address} < {len(rows)} ? {address} : {len(rows)}"
        return f"{rom['lead']}{rom['target']} {name}[{chosen}];"

    return _ROM.sub(table, "\n".join(lines)).splitlines()
