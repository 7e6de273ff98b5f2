"""Verilog that goes beside a bare top: the top with its settings tied, and a template of its use.

Both are wiring alone.
"""

import re
from collections.abc import Iterable, Mapping

from ...golden.spec.codes import SOURCE_NAMES
from ...golden.spec.registers import reset_values
from ...golden.spec.settings import PORTS, Settings
from ...golden.spec.timing import FRAME_HZ
from .convert import Module, Port, convert
from .hierarchy import first_line

SOURCES = ("source_a", "source_b")  # parameters of the wrapper
# Inputs that a design may have no use for. Zero means that there is nothing on them.
OPTIONAL = re.compile(r"(pacer|slow|host|offer|query|result|access)_.*|renewed")


def wrappers(top: Module, settings: Settings, sample_hz: int = FRAME_HZ) -> dict[str, str]:
    """The two files, by name."""
    tables = convert("monitor_tables", settings) if top.name == "monitor" else None
    loaded = tables.ports("output") if tables else []
    tied = _tied(top, settings)
    hidden = {*tied, *(port.name for port in loaded)}
    inputs, outputs = [p for p in top.ports("input") if p.name not in hidden], top.ports("output")
    name, body, parameters = f"{top.name}_configured", "", {}
    if tables:
        parameters = {source.upper(): f"3'd{reset_values(settings)[source]}" for source in SOURCES}
        # There is one word for each frame, and every sample makes a frame unless they come faster.
        step = "frame_valid && frame_ready" if sample_hz <= FRAME_HZ else "done"
        body += "".join(f"wire {declared(port)};\n" for port in loaded) + "\n"
        body += _instance(tables.name, tables.ports("input") + loaded, {"step": (step, "")}) + "\n"
    body += _instance(top.name, top.ports("input") + outputs, tied)
    purpose = f"`{top.name}` with its settings tied, from the {settings.preset} preset."
    configured = _file(
        name, f"{purpose} Generated: do not edit.", inputs, outputs, body, parameters
    )

    idle = {p.name: (f"{p.bits}'d0", "optional") for p in inputs if OPTIONAL.fullmatch(p.name)}
    chosen = ", ".join(f".{key}({value})" for key, value in parameters.items())
    body = f"// Give it {sample_hz} samples a second. Tie the valid bit of an unused signal low.\n"
    body += _instance(name, inputs + outputs, idle, chosen and f" #({chosen})")
    purpose = f"Copy this instance into your design, and compile {top.name}.v and {name}.v with it."
    template = _file(
        f"{top.name}_template", purpose, [p for p in inputs if p.name not in idle], outputs, body
    )
    return {
        f"{name}.v": configured + (f"\n{tables.text}" if tables else ""),
        f"{top.name}_template.v": template,
    }


def _tied(top: Module, settings: Settings) -> dict[str, tuple[str, str]]:
    """Each input that carries a setting, with its value and the setting's name."""
    codes, owners, tied = settings.ports(), {port.name: name for name, port in PORTS}, {}
    for port in top.inputs:
        own = port.name if port.name in codes else f"settings_{port.name}"  # as in `single`
        if own in codes:
            digits = f"h{codes[own]:x}" if own.startswith("rank_") else f"d{codes[own]:d}"
            tied[port.name] = f"{port.bits}'{digits}", owners[own]
        elif port.name in SOURCES:
            tied[port.name] = port.name.upper(), ""
    return tied


def declared(port: Port) -> str:
    return f"{'signed ' * port.signed}{f'[{port.bits - 1}:0] ' * (port.bits > 1)}{port.name}"


def _listed(lines: Iterable[tuple[str, str]]) -> str:
    """With commas between them, and each one's comment if it has one."""
    *rest, last = lines
    ended = [*((f"{text},", comment) for text, comment in rest), last]
    return "".join(f"    {text}{comment and f'  // {comment}'}\n" for text, comment in ended)


def _instance(
    module: str, ports: list[Port], values: Mapping[str, tuple[str, str]], parameters: str = ""
) -> str:
    joined = ((port.name, *values.get(port.name, (port.name, ""))) for port in ports)
    links = _listed((f".{name}({value})", comment) for name, value, comment in joined)
    return f"{module}{parameters} {module}0 (\n{links});\n"


def _file(
    name: str,
    purpose: str,
    inputs: list[Port],
    outputs: list[Port],
    body: str,
    parameters: Mapping[str, str] = {},
) -> str:
    sources = "what is voted: " + ", ".join(f"{n} {x}" for n, x in enumerate(SOURCE_NAMES))
    chosen = [(f"parameter [2:0] {key} = {value}", sources) for key, value in parameters.items()]
    ports = [(f"input wire {declared(port)}", "") for port in inputs]
    ports += [(f"output wire {declared(port)}", "") for port in outputs]
    opening = (
        first_line(name, "#(") + f"{_listed(chosen)}) (\n" if chosen else first_line(name, "(")
    )
    return (
        f"// {purpose}\n// vitalvote is not a certified medical device.\n"
        f"// SPDX-License-Identifier: Apache-2.0\n`default_nettype none\n\n"
        f"{opening}{_listed(ports)});\n\n{body}\nendmodule\n\n"
        "`default_nettype wire\n"
    )
