"""The clock enables that `dozing` asks for: put into the Verilog, and shown to Verilator."""

import re
from textwrap import indent

_PROCESS = re.compile(
    r"^always @\(posedge clk\) begin: (?P<label>(?P<scope>\w*?dozing\d+)_\w+)\n"
    r"(?P<variables>(?:    (?:reg|integer) .*\n)*)(?P<body>(?:    .*\n)*)end\n",
    re.MULTILINE,
)


def with_enables(verilog: str) -> str:
    def enable(process: re.Match[str]) -> str:
        awake, body = f"{process['scope']}_awake", process["body"]
        if process["label"] == f"{process['scope']}_keep_watch":
            return process[0]
        if body.startswith("    if (rst == 1) begin\n"):
            body = body.replace("\n    else begin\n", f"\n    else if ({awake}) begin\n")
        else:
            body = f"    if ({awake}) begin\n{indent(body, '    ')}    end\n"
        head = f"always @(posedge clk) begin: {process['label']}\n"
        return f"{head}{process['variables']}{body}end\n"

    return _PROCESS.sub(enable, verilog)


def skipping(verilog: str) -> str:
    """The same design in SystemVerilog: a process that would do nothing is not woken at all."""

    def guard(process: re.Match[str]) -> str:
        awake = f"{process['scope']}_awake"
        branches = re.findall(r"^    (?!end)(\S.*)", process["body"], re.MULTILINE)
        enabled = (["if (rst == 1) begin", f"else if ({awake}) begin"], [f"if ({awake}) begin"])
        if branches not in enabled:
            return process[0]
        return process[0].replace("posedge clk", f"posedge clk iff (rst || {awake})", 1)

    return _PROCESS.sub(guard, verilog)
