"""Every change that is made to the generated Verilog. One that matches nothing is an error."""

import re
from collections.abc import Callable
from functools import lru_cache

from .hierarchy import IDENTIFIER, INSTANCE, Instance, Net, instances

_ENABLED = re.compile(
    r"^always @\(posedge clk\)(?P<rest> begin: \w+\n(?:    (?:reg|integer) .*\n)*"
    r"(?:(?P<reset>    if \(rst\) begin\n(?:        .*\n)*    end\n    else )|    )"
    r"if \((?P<enable>(?:\w+_)?ce)\) begin\n)",
    re.MULTILINE,
)
_FOR_LINT = re.compile(r"(?m)^(?:wire unused |    (?:reg )?unused_bits\b)[^;]*;\n")
_ENABLE = re.compile(r"if \((?:\w+_)?ce\) begin")
_INTERFACE_PORT = re.compile(
    r"(?m)^    (?:in|out)put .*?\b(?P<name>aclk|aresetn|irq|(?P<bus>s_axis?)_(?P<pin>\w+))\b"
)
_BUSES = {"s_axi": "interface:aximm", "s_axis": "interface:axis"}
_SIGNALS = {
    "aclk": ("signal:clock", "CLK", "ASSOCIATED_BUSIF s_axi:s_axis, ASSOCIATED_RESET aresetn"),
    "aresetn": ("signal:reset", "RST", "POLARITY ACTIVE_LOW"),
    "irq": ("signal:interrupt", "INTERRUPT", "SENSITIVITY LEVEL_HIGH"),
}


def rewritten(verilog: str, pattern: str | re.Pattern[str], new: str | Callable[..., str]) -> str:
    text, count = re.subn(pattern, new, verilog)
    if not count:
        raise RuntimeError(f"the Verilog has nothing like {getattr(pattern, 'pattern', pattern)}")
    return text


def with_interfaces(verilog: str) -> str:
    """The top's ports get the attributes from which Vivado's IP integrator infers interfaces."""

    def attribute(kind: str, value: str) -> str:
        return f'    (* X_INTERFACE_{kind} = "{value}" *)\n'

    def marked(port: re.Match[str]) -> str:
        if port["bus"]:
            interface, name, pin, parameters = _BUSES[port["bus"]], port["bus"], port["pin"], ""
        else:
            (interface, pin, parameters), name = _SIGNALS[port["name"]], port["name"]
        lines = attribute("INFO", f"xilinx.com:{interface}:1.0 {name} {pin.upper()}")
        if parameters or port["name"] == "s_axi_awaddr":
            lines += attribute("PARAMETER", parameters or "PROTOCOL AXI4LITE")
        return lines + port[0]

    header, end, rest = verilog.partition("\n);\n")
    return rewritten(header, _INTERFACE_PORT, marked) + end + rest


def skipping(verilog: str) -> str:
    """The same design in SystemVerilog: a process whose clock enable is low is not woken at all."""

    def guarded(process: re.Match[str]) -> str:
        condition = "rst || " * bool(process["reset"]) + process["enable"]
        return f"always @(posedge clk iff ({condition})){process['rest']}"

    text, count = _ENABLED.subn(guarded, verilog)
    if missed := len(_ENABLE.findall(verilog)) - count:
        raise RuntimeError(f"{missed} clock enables are not where they were expected")
    return text


def without_enables(verilog: str) -> str:
    """Every process runs in every cycle, as in MyHDL's simulator."""
    return rewritten(verilog, _ENABLE, "begin")


@lru_cache(maxsize=8)
def flattened(verilog: str) -> str:
    """One module, for the tools that reach inside: Yosys has no hierarchical references.

    A name begins with the path to the outermost instance that has it. Constants are numbers again,
    and each port is declared on a line of its own after the header.
    """
    top, *_ = every = instances(verilog)
    regs = {x.nets[name] for x in every for name, net in x.definition.nets.items() if net.is_reg}
    ports = [net for net in top.definition.nets.values() if net.direction]
    nets = [
        (each.nets[name], net)
        for each in every
        for name, net in each.definition.nets.items()
        if not net.direction or (each is top and net.direction == "output")
    ]
    if len(dict(nets)) != len(nets):
        raise RuntimeError("two signals have the same path and name")
    lines = [
        re.sub(r"(?m)^(?:`|// verilator).*\n?", "", verilog[: verilog.index("\nmodule ")]),
        f"module {top.definition.name} (",
        ",\n".join(f"    {net.name}" for net in ports),
        ");",
        *(_declaration(net.direction, net, net.name) for net in ports),
        *(_declaration("reg" if name in regs else "wire", net, name) for name, net in nets),
        *(_statements(each, top) for each in every),
        "endmodule\n",
    ]
    return "\n".join(lines)


def _declaration(kind: str, net: Net, name: str) -> str:
    bits, words = f"[{net.bits - 1}:0] " * net.vector, f" [0:{net.words - 1}]" * bool(net.words)
    return f"{kind} {'signed ' * net.signed}{bits}{name}{words};"


def _statements(instance: Instance, top: Instance) -> str:
    body = INSTANCE.sub("", instance.definition.body)
    names = dict(re.findall(r"(?m)^localparam (\w+) = (.*);", body)) | instance.nets
    labels = re.findall(r"(?m)begin: (\w+)$", body)
    variables = re.findall(r"(?m)^    (?:reg|integer) (?:.* )?(\w+)(?: \[.*\])?;", body)
    hiding = [name for name in variables if name in top.nets]
    names |= {name: instance.prefix + name for name in (*labels, *hiding)}
    body = re.sub(r"(?m)^(?:localparam |reg |wire | *//).*\n|  // .*", "", _FOR_LINT.sub("", body))
    body = IDENTIFIER.sub(lambda word: names.get(word[0], word[0]), body)
    return re.sub(r"\n{3,}", "\n\n", body)
