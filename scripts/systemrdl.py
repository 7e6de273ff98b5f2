"""The register map in SystemRDL 2.0."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ..golden.spec import registers as spec
from ..golden.spec.layout import placed
from ..golden.spec.registers import Kind, Register
from ..golden.spec.settings import DEFAULT_SETTINGS, Settings

FILE = "vitalvote.rdl"
ACCESS = {
    Kind.RESULT: "sw = r; hw = w;",
    Kind.INPUT: "sw = rw; hw = r;",
    Kind.SETTING: "sw = rw; hw = r;",
    Kind.COMMAND: "sw = rw; hw = r; hwclr;",
    Kind.ACTION: "sw = w; hw = r;",
    Kind.STICKY: "sw = rw; hw = r; hwset; precedence = hw; onwrite = woclr;",
}


def systemrdl(settings: Settings = DEFAULT_SETTINGS, clock_hz: int = spec.BUS_CLOCK_HZ) -> str:
    """An address map for each top. The arguments give the reset values, as they do the Verilog."""
    lines = [
        "// The registers of vitalvote's core_axi and monitor_axi. Generated: do not edit.",
        "// SPDX-License-Identifier: Apache-2.0",
    ]
    for top in spec.STREAMS:
        resets, mapped = spec.after_reset(top, settings, clock_hz), spec.registers(top)
        lines += [f"\naddrmap {top}_axi {{", f"    default regwidth = {spec.DATA_BITS};"]
        for each in [*mapped, *(_in_force(x) for x in mapped if x.kind == Kind.SETTING)]:
            lines += _register(each, resets)
        lines += [""]
        lines += [
            f"    {each.name}.{name}->swwel = STATUS.locked;"
            for each in mapped
            for name in each.fields
            if each.guarded
        ]
        lines += ["};"]
    return "\n".join(lines) + "\n"


def _in_force(staged: Register) -> Register:
    name, meaning = f"{staged.name}_IN_FORCE", f"{staged.name} as it was last committed"
    address = staged.address + spec.IN_FORCE
    return replace(staged, address=address, name=name, kind=Kind.RESULT, meaning=meaning, span=None)


def _register(register: Register, resets: Mapping[str, int]) -> Iterator[str]:
    meaning = register.meaning.replace("`", "").replace('"', r"\"")
    yield f'\n    reg {{\n        desc = "{register.kind.value}: {meaning}";'
    for name, low, q in placed(register.fields):
        notes = [str(q)] * (q.frac > 0 or q.signed)
        notes += [f"{register.span[0]} to {register.span[1]}"] if register.span and not low else []
        properties = ACCESS[register.kind]
        properties += " singlepulse;" * (register.kind == Kind.ACTION and q.bits == 1)
        properties += f' desc = "{", ".join(notes)}";' * bool(notes)
        reset = f" = {resets[name]:#x}" if name in resets else ""
        yield f"        field {{ {properties} }} {name}[{low + q.bits - 1}:{low}]{reset};"
    yield f"    }} {register.name} @ {register.address:#05x};"
