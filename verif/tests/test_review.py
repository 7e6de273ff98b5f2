"""The generated Verilog as a reviewer reads it."""

import re
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vitalvote.hdl.systems import NAMES
from vitalvote.verif.conversion.convert import convert
from vitalvote.verif.conversion.hierarchy import definitions, instances
from vitalvote.verif.conversion.parameters import merged, with_numbers


def test_a_block_has_one_module_with_parameters_where_it_varies():
    text = convert("core").text
    uses = Counter(x.definition.name for x in instances(text))
    assert uses["core__age"] > 20 and uses["core__state_machine_transition"] > 20
    assert [name for name in uses if re.search(r"_\d+$", name) and "rom_bank" not in name] == []
    assert "\nfunction " not in text and not re.search(r"localparam (DEFAULT|NUMBER)_\d", text)


@settings(derandomize=True, max_examples=30)
@given(st.lists(st.tuples(st.integers(2, 30), st.integers(1, 99)), min_size=2, max_size=4))
def test_a_merged_module_gives_back_each_that_it_was_made_from(variants):
    def text(bits, most):
        return (
            f"(\n    input wire [{bits - 1}:0] x,\n    output wire [31:0] y\n);\n"
            f"localparam MOST = {most};\nassign y = {{1'b0, x[{bits - 1}:1]}} + MOST;"
        )

    whole, values = merged([text(*x) for x in variants])
    for (bits, most), own in zip(variants, values, strict=True):
        back = with_numbers(whole, own)
        assert f"wire [{bits - 1}:0] x" in back and f"x[{bits - 1}:1]" in back
        assert f"+ {most};" in back or f"MOST = {most};" in back


def test_modules_whose_numbers_no_parameter_explains_stay_apart():
    assert merged(["(\n);\nassign y = x + 3;", "(\n);\nassign y = x + 9;"]) is None


def test_a_programs_rom_has_its_listing():
    rows = re.findall(r"(?m)^ +(\d+): row <= \d+'h\w+;(?:  // (\d+) (.*))?", convert("core").text)
    assert sum(at == listed for at, listed, _ in rows) > 300
    assert any(re.match(r"store wave\b", note) for *_, note in rows)
    assert any("step: self.wave +=" in note for *_, note in rows)


@pytest.mark.parametrize("top", ["core", pytest.param("monitor", marks=pytest.mark.long)])
def test_each_port_of_a_top_that_is_no_flag_has_its_unit(top):
    header = definitions(convert(top).text)[top].header
    notes = dict(re.findall(r"\] (\w+),?(?:  // (?:\S+ to \d+; )?(.*))?", header))
    assert notes["vote_bpm"] == "UQ9.4, beats a minute"
    assert [x for x, note in notes.items() if re.fullmatch(r"\S*|a whole number", note)] == []


@pytest.mark.long
@pytest.mark.parametrize("block", [name for name in NAMES if name not in ("ulx3s", "arty")])
def test_a_header_defines_the_constants_that_it_names(block):
    text = convert(block).text
    header = text[text.index("`default_nettype") + 1 : text.index(f"module {block} ")]
    for name in set(re.findall(r"\b[A-Z]{2,}(?:_[A-Z]+)+\b", header)):
        assert f"{name} = " in header


def test_redundant_copies_are_kept_apart_and_no_waiver_covers_more_than_a_line():
    text = convert("core").text
    kept = re.findall(r'\(\* dont_touch = "true".*DONT_MERGE_REGISTER.*\n\w+ (\w+)', text)
    assert kept == ["decision0", "decision1"]
    waived = re.findall(r"(?s)lint_save\n(.*?)// verilator lint_restore", text)
    lines = np.array([len(re.findall(r"(?m)^[^/]", each)) for each in waived])
    assert (lines == 1).all() and text.count("lint_off") == "".join(waived).count("lint_off")
