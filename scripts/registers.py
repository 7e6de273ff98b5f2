"""The register map as a C header and as a page of the docs."""

from collections.abc import Iterator
from enum import IntEnum, IntFlag

from ..golden.spec import registers as spec
from ..golden.spec.alarm_codes import Alarm, Priority, Reason, State
from ..golden.spec.codes import Evidence, Mode, Severity, Source
from ..golden.spec.layout import Fields, placed
from ..golden.spec.registers import Event, Kind, Register
from ..golden.spec.safety import Cause
from ..golden.spec.settings import DEFAULT_SETTINGS
from ..golden.spec.signature import READY_AT

HEADER, PAGE = "vitalvote.h", "registers.md"
NAMED: tuple[type[IntEnum | IntFlag], ...] = (
    *(Event, Mode, Severity, Evidence, Cause, Source, Alarm, Priority, State, Reason),
)


def c_header() -> str:
    lines = [
        "/* The registers of vitalvote's core_axi and monitor_axi. Generated: do not edit. */",
        "/* SPDX-License-Identifier: Apache-2.0 */",
        "#ifndef VITALVOTE_H\n#define VITALVOTE_H\n\n#include <stdint.h>\n",
        "/* A field of a register's word, as in VV_GET(word, VV_RATE_VOTE_BPM). */",
        "#define VV_GET(word, field) (((uint32_t)(word) & field##_MASK) >> field##_SHIFT)",
        "#define VV_SIGNED(word, field) \\",
        "    ((int32_t)(VV_GET(word, field) ^ field##_SIGN) - (int32_t)field##_SIGN)",
        "#define VV_PUT(value, field) (((uint32_t)(value) << field##_SHIFT) & field##_MASK)",
        "/* Where the value in force of a setting is read. */",
        f"#define VV_IN_FORCE(address) ((address) + {spec.IN_FORCE:#x}u)",
        "/* One word of a frame on the stream. */",
        "#define VV_SAMPLE(value, valid) \\",
        f"    (((uint32_t)(value) & {(1 << spec.VALID_BIT) - 1:#x}u)"
        f" | (uint32_t)!!(valid) << {spec.VALID_BIT})",
        "/* Or this into the first word of a frame in which a pacer pulse began. */",
        f"#define VV_PACER_PULSE (1u << {spec.PACER_BIT})\n",
        f"#define VV_MAP_VERSION {spec.VERSION}u",
        f"#define VV_MAGIC {spec.MAGIC:#x}u",
        f"#define VV_KEY {spec.KEY:#x}u",
        f"#define VV_SIGNATURE_READY_AT {READY_AT}u",
    ]
    for register in spec.REGISTERS.values():
        name = f"VV_{register.name}"
        lines += [f"\n/* {_access(register)}: {register.meaning.replace('`', '')} */"]
        lines += [f"#define {name} {register.address:#05x}u"]
        if register.span:
            lines += [f"#define {name}_MIN {register.span[0]}u"]
            lines += [f"#define {name}_MAX {register.span[1]}u"]
        lines += _macros(name, register.fields)
    for kind, fields in spec.EVENT_FIELDS.items():
        if fields:
            lines += [f"\n/* The detail of a VV_EVENT_{kind.name}. */"]
            lines += _macros(f"VV_DETAIL_{kind.name}", fields)
    for named in NAMED:
        prefix = named.__name__.upper()
        members = (f"    VV_{prefix}_{member.name} = {member.value}" for member in named)
        lines += [f"\nenum vv_{prefix.lower()} {{", ",\n".join(members), "};"]
    return "\n".join([*lines, "\n#endif\n"])


def _macros(prefix: str, fields: Fields) -> Iterator[str]:
    """A word with one field gives that field its own name."""
    for field, low, q in placed(fields):
        name = prefix if len(fields) == 1 else f"{prefix}_{field.upper()}"
        yield f"#define {name}_SHIFT {low}"
        yield f"#define {name}_MASK {(1 << q.bits) - 1 << low:#x}u"
        if q.frac:
            yield f"#define {name}_FRACTION_BITS {q.frac}"
        if q.signed:
            yield f"#define {name}_SIGN {1 << q.bits - 1:#x}u"


def _access(register: Register) -> str:
    return register.kind.value + ", locked" * register.guarded


def _cells(fields: Fields) -> str:
    return "; ".join(
        f"{f'{low + q.bits - 1}:' * (q.bits > 1)}{low} `{name}`{f' {q}' * (q.frac > 0 or q.signed)}"
        for name, low, q in placed(fields)
    )


def page() -> str:
    initial = spec.reset_values(DEFAULT_SETTINGS)
    lines = [
        "# Registers\n",
        "Made from `golden/spec/registers.py` by `python -m vitalvote.scripts.docs docs`.",
        "[The bus](bus.md) explains each kind of access. A field that is named after a port means",
        "what [that port](verilog.md) does.",
    ]
    for title, only in (("Both tops", False), ("`monitor_axi` only", True)):
        lines += [f"\n## {title}\n", "| Address | Name | Access | Bits | Meaning |"]
        lines += ["| --- " * 5 + "|"]
        for each in (each for each in spec.REGISTERS.values() if each.monitor_only == only):
            first, notes = next(iter(each.fields)), [each.meaning]
            notes += [f"{each.span[0]} to {each.span[1]}"] if each.span else []
            if each.kind == Kind.SETTING:
                notes += [
                    f"{initial[first]:{'#x' if first.startswith('rank_') else ''}} by default"
                ]
            cells = (f"0x{each.address:03X}", f"`{each.name}`", _access(each), _cells(each.fields))
            lines += [f"| {' | '.join(cells)} | {'; '.join(notes)} |"]
    lines += ["\n## Events\n", "| `event_kind` | Name | Bits of `event_detail` |"]
    lines += ["| --- " * 3 + "|"]
    lines += [f"| {k.value} | `{k.name}` | {_cells(f)} |" for k, f in spec.EVENT_FIELDS.items()]
    return "\n".join(lines) + "\n"
