"""The SystemRDL, as systemrdl-compiler reads it, against the register map."""

import pytest
from systemrdl import RDLCompiler, warnings
from systemrdl.messages import MessagePrinter

from vitalvote.golden.spec import registers as spec
from vitalvote.golden.spec.layout import placed
from vitalvote.golden.spec.registers import Kind
from vitalvote.golden.spec.settings import Settings
from vitalvote.scripts.verilog import write_verilog

SETTINGS, CLOCK_HZ = Settings(preset="neonate", audible={"afib": False}), 12_000_000
ACCESS = {Kind.RESULT: "r", Kind.ACTION: "w"}


class Strict(MessagePrinter):
    def print_message(self, severity, text, src_ref):
        pytest.fail(f"line {getattr(src_ref, 'line', '?')}: {text}")


@pytest.fixture(scope="module")
def compiler(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rdl")
    write_verilog("axi_lite", folder, SETTINGS, clock_hz=CLOCK_HZ, header=True)
    checks = warnings.ALL & ~warnings.MISSING_RESET
    compiler = RDLCompiler(message_printer=Strict(), warning_flags=checks)
    compiler.compile_file(str(folder / "vitalvote.rdl"))
    return compiler


def described(field):
    lock, reset = field.get_property("swwel"), field.get_property("reset")
    how = field.get_property("sw").name, field.get_property("woclr"), field.get_property("hwclr")
    return field.lsb, field.width, reset, *how, lock and lock.inst_name


@pytest.mark.parametrize("top", spec.STREAMS)
def test_every_address_field_and_reset_value(compiler, top):
    resets, want = spec.after_reset(top, SETTINGS, CLOCK_HZ), {}
    for each in spec.registers(top):
        how = ACCESS.get(each.kind, "rw"), each.kind == Kind.STICKY, each.kind == Kind.COMMAND
        for name, low, q in placed(each.fields):
            place = low, q.bits, resets.get(name)
            want[each.address, each.name, name] = *place, *how, each.guarded and "locked"
            if each.kind == Kind.SETTING:
                key = each.address + spec.IN_FORCE, f"{each.name}_IN_FORCE", name
                want[key] = *place, "r", False, False, False
    got = {
        (register.absolute_address, register.inst_name, field.inst_name): described(field)
        for register in compiler.elaborate(f"{top}_axi").top.registers()
        for field in register.fields()
    }
    assert got == want
    assert got[0x200, "TIMEOUT_CYCLES", "timeout_cycles"][2] == CLOCK_HZ // 2
    assert got[0x310, "HIGH_BPM_IN_FORCE", "settings_high_bpm"][2] == 200
