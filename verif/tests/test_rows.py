"""The rows of the spec: what is refused, and that the docs which follow from them are current."""

from dataclasses import replace
from pathlib import Path

import pytest

from vitalvote.golden.spec import telemetry
from vitalvote.golden.spec.layout import Fields, in_order, placed
from vitalvote.golden.spec.registers import REGISTERS, register_map
from vitalvote.golden.spec.setting_rows import Port, setting
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.scripts.docs import TABLE, generated
from vitalvote.scripts.tables import TABLES

DOCS = Path(__file__).parents[2] / "docs"


def test_what_the_docs_take_from_the_spec_is_current():
    texts = generated(DOCS)
    stale = [name for name, text in texts.items() if (DOCS / name).read_text("utf-8") != text]
    assert not stale, "run: python -m vitalvote.scripts.docs docs"
    shown = [found[2] for text in texts.values() for found in TABLE.finditer(text)]
    assert sorted(shown) == sorted(TABLES)


def test_fields_lie_where_they_are_stated_whatever_their_order():
    fields = Fields(high=(3, 2), low=(0, 3))
    assert [(name, low, q.bits) for name, low, q in placed(fields)] == [
        ("low", 0, 3),
        ("high", 3, 2),
    ]


@pytest.mark.parametrize(("low", "fault"), [(0, "overlaps"), (2, "overlaps"), (4, "leaves a gap")])
def test_a_misplaced_field_is_refused(low, fault):
    with pytest.raises(ValueError, match=f"second, at bit {low}, {fault}.* first"):
        Fields(first=(0, 3), second=(low, 2))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"address": 0x080}, "RATE and NEW have the same address, 0x80"),
        ({"address": 0x30C}, "LOW_BPM and NEW have the same address, 0x30c"),  # its value in force
        ({"address": 0x402}, "no word of the map"),
        ({"address": 0x1000}, "no word of the map"),
        ({"name": "RATE"}, "the same name, RATE"),
        ({"fields": Fields(paced=(0, 1))}, "the same field, paced"),
        ({"fields": Fields(new=(0, 33))}, "33 bits"),
    ],
)
def test_a_misplaced_register_is_refused(change, fault):
    new = replace(REGISTERS["RATE"], address=0x400, name="NEW", fields=Fields(new=(0, 1)))
    assert register_map([new, *REGISTERS.values()]) == REGISTERS | {"NEW": new}
    with pytest.raises(ValueError, match=fault):
        register_map([*REGISTERS.values(), replace(new, **change)])


@pytest.mark.parametrize(
    ("number", "fault"), [(1, "b and c have the same bit"), (3, "nothing has 2")]
)
def test_a_number_that_is_shared_or_skipped_is_refused(number, fault):
    assert in_order("bit", [(2, "c"), (0, "a"), (1, "b")]) == ("a", "b", "c")
    with pytest.raises(ValueError, match=fault):
        in_order("bit", [(0, "a"), (1, "b"), (number, "c")])


@pytest.mark.parametrize(
    ("name", "bits", "fault"), [("limit_x", 6, "too narrow for 64"), ("new_x", 7, "none of the")]
)
def test_a_port_that_cannot_carry_its_setting_is_refused(name, bits, fault):
    with pytest.raises(ValueError, match=fault):
        setting(1, "", Port(name, bits, 0x2FC, ""), whole=(0, 64))


@pytest.mark.parametrize("top", telemetry.KINDS)
def test_a_ticks_packet_begins_with_a_frames_and_is_sent_within_one(top):
    frame, tick = telemetry.FRAME_LAYOUTS[top], telemetry.layout(top)
    assert [*placed(tick)][: len(frame)] == [*placed(frame)] and frame.bits % 8 == 0
    size = telemetry.HEADER_BYTES + telemetry.payload_bytes(tick) + telemetry.CRC_BYTES
    assert 10 * size * FRAME_HZ < telemetry.BAUD
