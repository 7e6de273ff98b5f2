"""The edits that put properties into a block's flattened Verilog."""

import re
from collections.abc import Collection, Mapping

from ...golden.spec.errors import VitalvoteError


def named(kind: str, properties: str) -> list[str]:
    return re.findall(rf"wire ({kind}_\w+)", properties)


def from_reset(design: str, only: Collection[str] | None = None) -> str:
    """Start with the values that a reset gives. Any other register starts at any value."""
    branches = re.findall(
        r"^    if \(rst\) begin\n((?:        \w+ <= .*\n)*)", design, re.MULTILINE
    )
    lines = "".join(branches).replace(" <= ", " = ").splitlines(keepends=True)
    values = "".join(line for line in lines if only is None or line.split()[0] in only)
    return design.replace("\nendmodule", f"\ninitial begin\n{values}end\nendmodule")


def freed(design: str, names: tuple[str, ...]) -> str:
    for name in (signal(design, name) for name in names):
        design = re.sub(rf"(?m)^(reg|wire) {name};", rf"input {name};\n\1 {name}_own;", design)
        design = re.sub(rf"(?m)^( +|assign ){name}( <?= )", rf"\1{name}_own\2", design)
    return design


def signal(design: str, name: str) -> str:
    """`name` is a pattern for the end of a signal's name. Blocks' numbers may change."""
    declared = re.findall(
        r"^(?:input|reg|wire) (?:signed )?(?:\[\S+\] )?(\w+)", design, re.MULTILINE
    )
    for pattern in (name, rf"\w*\d_(?:{name})"):
        for found in (full for full in declared if re.fullmatch(pattern, full)):
            return found
    raise VitalvoteError(f"the Verilog has no signal {name!r}, which a proof needs")


def resolved(design: str, properties: str) -> str:
    return re.sub(r"@([^\s@]+)@", lambda name: signal(design, name[1]), properties)


def spliced(
    design: str, properties: str, outputs: dict[str, str], driven: Mapping[str, str]
) -> str:
    """The design with these outputs in place of its own, and with some inputs `driven` inside."""
    added = [resolved(design, properties)]
    added += [f"output f_sees_{name}; assign f_sees_{name} = {v};" for name, v in outputs.items()]
    design = re.sub(r"^output .*\n", "", design, flags=re.MULTILINE)
    for pattern, value in driven.items():
        ports = re.compile(rf"^input ((?:.* )?((?!clk;)(?:{pattern}));)", re.MULTILINE)
        added += [f"assign {port[2]} = {value};" for port in ports.finditer(design)]
        design = ports.sub(r"wire \1", design)
    names = re.findall(r"^input .*?(\w+);", design, re.MULTILINE)
    header = ", ".join([*names, *(f"f_sees_{name}" for name in outputs)])
    design = re.sub(r"^(module \w+) \([^)]*\)", rf"\1 ({header})", design, flags=re.MULTILINE)
    return design.replace("\nendmodule", "\n" + "\n".join(added) + "\nendmodule")
