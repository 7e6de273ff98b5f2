"""Random arithmetic, written as it would be in Python, means the same in our Verilog."""

import runpy
import subprocess

import numpy as np
import pytest

from vitalvote.golden.spec.formats import DEFAULT_WORDS
from vitalvote.hdl.part import Part
from vitalvote.hdl.signals import signed, unsigned
from vitalvote.verif.conversion.worker import verilog_of
from vitalvote.verif.replay import tools

INPUTS = {"u": (5, False), "v": (36, False), "s": (4, True), "t": (33, True)}
LEAVES = (*INPUTS, "u[3:1]", "t[20:9].signed()", "(s >> 1)", "(v >> 30)", "3", "K", "(-7)", "BIG")
BLOCK = """
from myhdl import always_comb, block, modbv
K, BIG = 300, 1 << 34
@block
def sums(u, v, s, t, {outputs}):
{processes}
    return {names}
"""
PROCESS = """    @always_comb
    def p{n}():
        kept = modbv(0, min={low}, max={high})
        kept[:] = u + ({text})
        y{n}.next = kept
"""


def expression(random, depth=3):
    if not depth:
        return random.choice(LEAVES)
    left, right, other = (expression(random, depth - 1) for _ in range(3))
    forms = [f"({left} {x} {right})" for x in "+-*&|^"] + [f"(-{left})", f"({left} << 2)"]
    forms += [f"int({left} if {right} {x} {other} else u)" for x in ("<", ">=", "==")]
    return random.choice(forms)


def converted(texts, widths, folder):
    outputs = {f"y{n}": (signed if n % 2 else unsigned)(bits) for n, bits in enumerate(widths)}
    processes = "".join(
        PROCESS.format(n=n, low=wire.min, high=wire.max, text=text)
        for n, (text, wire) in enumerate(zip(texts, outputs.values(), strict=True))
    )
    names = "".join(f"p{n}, " for n in range(len(texts)))
    source = BLOCK.format(outputs=", ".join(outputs), processes=processes, names=names)
    (folder / "sums.py").write_text(source)
    made = runpy.run_path(folder / "sums.py", run_name=__name__)["sums"]
    ports = {name: (signed if sign else unsigned)(bits) for name, (bits, sign) in INPUTS.items()}
    return verilog_of("sums", Part(made, ports | outputs), DEFAULT_WORDS)


def python_value(text, row):
    text = text.replace("u[3:1]", "(u >> 1 & 3)")
    text = text.replace("t[20:9].signed()", "((t >> 9 & 2047 ^ 1024) - 1024)")
    return row["u"] + eval(text, row | {"K": 300, "BIG": 1 << 34})


def test_each_result_is_pythons_and_lint_finds_nothing(tmp_path):
    random = np.random.default_rng(0)
    texts = [expression(random, 1 + n % 3) for n in range(150)]
    widths = random.choice([3, 12, 32, 45], len(texts)).tolist()
    (tmp_path / "sums.v").write_text(converted(texts, widths, tmp_path))
    rows = [
        {
            x: int(random.integers(1 << bits)) - (sign << bits - 1)
            for x, (bits, sign) in INPUTS.items()
        }
        for _ in range(20)
    ]
    shown = "".join(f'$display("%h", dut.y{n});' for n in range(len(texts)))
    steps = "".join(
        "".join(f"{x} = {value % (1 << 40):#x}; ".replace("0x", "40'h") for x, value in row.items())
        + f"#1 {shown}\n"
        for row in rows
    )
    regs = "".join(f"reg [{bits - 1}:0] {x}; " for x, (bits, _) in INPUTS.items())
    bench = f"module bench; {regs} sums dut (.u(u), .v(v), .s(s), .t(t));"
    bench += f"initial begin {steps} end endmodule"
    (tmp_path / "bench.v").write_text(bench)
    subprocess.run(["iverilog", "-g2005", "sums.v", "bench.v"], cwd=tmp_path, check=True)
    said = iter(subprocess.check_output(["vvp", "a.out"], cwd=tmp_path, text=True).split())
    for row in rows:
        for text, bits in zip(texts, widths, strict=True):
            assert int(next(said), 16) == python_value(text, row) % (1 << bits), (text, bits, row)
    lint = [tools.verilator(), "--lint-only", "-Wall", "-Wno-CMPCONST", "-Wno-UNSIGNED", "sums.v"]
    subprocess.run(lint, cwd=tmp_path, check=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(t + v) >> 1", "needs a target of"),
        ("s // 3", "never negative"),
        ("v[:3].signed()", "length"),
    ],
)
def test_what_verilog_would_get_wrong_is_refused_with_its_line(tmp_path, text, cause):
    with pytest.raises(RuntimeError, match=rf"sums\.py:9: .*{cause}"):
        converted([text], [8], tmp_path)
