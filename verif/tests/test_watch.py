"""Captures, and `vitalvote watch` on files and on a pseudo-terminal."""

import os
import threading
import zlib
from pathlib import Path

import numpy as np
import pytest

from vitalvote.golden.spec import telemetry as spec
from vitalvote.golden.spec.alarm_codes import alarm_names
from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.settings import DEFAULT_SETTINGS
from vitalvote.golden.spec.timing import TICK_FRAMES
from vitalvote.scripts import watch as command
from vitalvote.scripts.main import main
from vitalvote.scripts.run import run
from vitalvote.scripts.watch import watch
from vitalvote.verif.recordings.readers import read_recording
from vitalvote.verif.replay.controls import inputs_for
from vitalvote.verif.replay.engines import run_top
from vitalvote.verif.replay.packets import Decoder
from vitalvote.verif.replay.sender import Sender
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.tests.helpers import steady

# Two packets from each top, of a synthetic patient. Never make this file again.
STORED = Path(__file__).with_name("stored") / "telemetry1.bin"
FRAME, SIZE = 16, 124 * 16 + 31  # bytes from `core`: of a frame's packet, and of a whole tick's


def capture(ticks, top="core", **frames):
    """From just after the first frame's packet, so that every tick's bytes are as many."""
    sender, length = Sender(top), TICK_FRAMES * len(ticks["vote_valid"])
    sent = sender.feed({"pacer_pulse": np.zeros(length)} | frames, ticks) + sender.close()
    return sent[sent.index(spec.SYNC, 1) :]


@pytest.fixture(scope="module")
def sent():
    inputs = inputs_for(wire(steady(10), top="core"), DEFAULT_SETTINGS)
    return capture(run_top("core", inputs, "golden").ticks)


def ticks_of(packets):
    return [packet.fields["ticks"] for packet in packets]


@pytest.mark.verifies("RQ-18")
def test_a_capture_of_version_1_opens():
    packets = list(watch(STORED))
    assert [(p.top, p.fields["ticks"]) for p in packets] == [
        (top, tick) for top in ("core", "monitor") for tick in (1, 40)
    ]
    wanted = {"vote_bpm": 149.75, "vote_r": 933 / 1024, "hr_bpm": 149.875, "alarms_kept": 128}
    wanted |= {"vote_mode": 3, "status_patient": 14, "status_overall": 86}
    assert {name: packets[-1].fields[name] for name in wanted} == wanted
    assert (
        packets[1].fields["vote_bpm"] == wanted["vote_bpm"] and packets[0].fields["vote_case"] == 8
    )


@pytest.mark.verifies("RQ-18")
def test_a_capture_of_version_2_opens_with_each_mask_whole():
    _, last = watch(STORED.with_name("telemetry2.bin"))
    for mask in ("alarms_present", "alarms_kept", "panel_shown"):
        assert alarm_names(last.fields[mask]) == "spo2 desaturation"
    assert last.fields.keys() == spec.LAYOUTS[3, 2].keys() and last.fields["ticks"] == 80


@pytest.mark.parametrize(
    ("version", "crc"), [(1, 0x286E7BB2), (2, 0xD8FC37C0), (3, 0x18231E1A), (4, 0x69FE3EEF)]
)
def test_a_versions_layouts_never_change(version, crc):
    layouts = (layout for (own, _), layout in spec.LAYOUTS.items() if own == version)
    fields = (f"{name}:{q}" for layout in layouts for name, q in layout.items())
    assert zlib.crc32(" ".join(fields).encode()) == crc


def test_a_packet_gives_back_any_values():
    random = np.random.default_rng(0)
    for top in spec.KINDS:
        layout = spec.layout(top)
        rows = {
            name: random.integers(q.lowest, min(q.highest, 2**63 - 1), 9, endpoint=True)
            * (q.lsb if q.frac else 1)
            for name, q in layout.items()
            if name not in spec.FRAME_LAYOUTS[top]
        }
        frames = {
            name: random.integers(q.lowest, q.highest, 9 * TICK_FRAMES, endpoint=True)
            for name, q in spec.FRAME_LAYOUTS[top].items()
        }
        packets = list(Decoder().feed(capture(rows, top, **frames)))
        assert {name: [p.fields[name] for p in packets] for name in rows} == {
            name: values.tolist() for name, values in rows.items()
        }
        for name, values in frames.items():
            late = np.roll(values, name in spec.FRAME_OUTPUTS)
            assert (
                np.concatenate([p.waves[name] for p in packets])[1:].tolist() == late[1:].tolist()
            )


def test_any_flipped_bit_or_lost_byte_costs_one_packet(sent):
    for at in range(2 * SIZE - 31, 2 * SIZE):
        flips = [bytes([sent[at] ^ 1 << bit]) for bit in range(8)]
        for spoiled in (b"", *flips):
            packets = list(
                Decoder().feed(sent[:at] + spoiled + sent[at + 1 : 4 * SIZE], final=True)
            )
            assert ticks_of(packets) == [1, 3, 4]
            assert packets[1].skipped == 30 + len(spoiled)


def test_rubbish_and_pieces_of_any_size_lose_no_packet(sent):
    random, decoder = np.random.default_rng(0), Decoder()
    decoys = [b"", spec.SYNC, spec.SYNC[:1], spec.header("monitor"), spec.SYNC + b"\x09\x09\xff"]
    stream = b"".join(
        random.bytes(random.integers(30)) + decoys[tick % 5] + sent[tick * SIZE :][:SIZE]
        for tick in range(20)
    )
    cuts = np.sort(random.integers(len(stream), size=200)).tolist()
    pieces = (stream[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True))
    packets = [packet for piece in pieces for packet in decoder.feed(piece)]
    assert ticks_of([*packets, *decoder.feed(b"", final=True)]) == list(range(1, 21))


def test_the_command_shows_rates_gaps_and_restarts(sent, tmp_path, capsys):
    (tmp_path / "ward").write_bytes(sent[: SIZE + 5] + sent[3 * SIZE :] + STORED.read_bytes())
    assert main(["watch", str(tmp_path / "ward")]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "HR ---" in lines[0] and lines[1:3] == ["Skipped 5 bytes", "Packets lost: 2"]
    assert lines[19].split()[:4] == ["10.0", "s", "HR", "75"] and "started again" in lines[20]
    assert "ALARM hr_high" in lines[-2] and "SpO2 ---" in lines[-2]
    assert lines[-1] == "Packets read: 22"


def test_a_saved_capture_replays_from_the_last_reset_with_what_was_lost_missing(tmp_path, capsys):
    arrays = {signal.name: signal.values for signal in steady(20).signals}
    first = run(arrays, tmp_path, fs=250, top="core", capture=True)
    sent = (tmp_path / "telemetry.bin").read_bytes()
    (tmp_path / "port").write_bytes(sent[SIZE + 7 : 5 * SIZE] + sent)
    assert main(["watch", str(tmp_path / "port"), "--save", str(tmp_path / "saved")]) == 0
    assert main(["watch", str(STORED), "--save", str(tmp_path / "saved")]) == 2
    assert main(["run", str(tmp_path / "saved"), "--out", str(tmp_path / "o")]) == 0
    said = capsys.readouterr()
    assert "All 40 of the board's packets match" in said.out and "File exists" in said.err
    assert (tmp_path / "o/vitals.csv").read_text() == (tmp_path / "vitals.csv").read_text()

    (tmp_path / "cut").write_bytes(
        sent[: 20 * SIZE + 9 * FRAME + 3] + sent[20 * SIZE + 12 * FRAME :]
    )
    values = read_recording(tmp_path / "cut").signals[0].values[:]
    assert np.flatnonzero(np.isnan(values)).tolist() == [2509, 2510, 2511]
    check = run(tmp_path / "cut").summary["board"]
    assert check["first_differing_s"] == 10.5 and first.vitals.hr[9] > 70
    with pytest.raises(VitalvoteError, match="has no waves"):
        run(STORED)


def test_bad_sources_are_named(tmp_path):
    newer = spec.SYNC + bytes([200, 1, 1, 0])
    (tmp_path / "newer").write_bytes(newer + zlib.crc32(newer).to_bytes(4, "little"))
    (tmp_path / "text").write_text("time_s,II\n")
    causes = {
        "newer": "version 200",
        "text": "no telemetry",
        "gone": "No such file",
        "": "directory",
    }
    for name, cause in causes.items():
        with pytest.raises(VitalvoteError, match=cause):
            list(watch(tmp_path / name))


def test_a_port_is_followed_through_silence_until_it_is_unplugged(sent, monkeypatch):
    monkeypatch.setattr(command, "SILENCE_S", 0.05)
    board, port = os.openpty()
    bursts = [b"\xa5\x00" + sent[:30], sent[30 : 3 * SIZE]]
    packets = watch(os.ttyname(port), on_silence=lambda: os.write(board, bursts.pop(0)))
    rescue = threading.Timer(30, os.close, [board])
    rescue.start()
    try:
        assert ticks_of(next(packets) for _ in range(3)) == [1, 2, 3]
    finally:
        rescue.cancel()
    os.close(board)
    with pytest.raises(VitalvoteError, match="cannot read"):
        next(packets)
    os.close(port)
