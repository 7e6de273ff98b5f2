"""`vitalvote watch`."""

import os
import re
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any

import serial

from ..golden.spec.alarm_codes import alarm_names
from ..golden.spec.codes import MODE_NAMES, evidence_names
from ..golden.spec.errors import VitalvoteError
from ..golden.spec.safety import cause_names
from ..golden.spec.settings import Settings
from ..golden.spec.telemetry import BAUD, FRONT_END_FLAGS
from ..golden.spec.timing import TICK_HZ
from ..verif.replay.packets import Decoder, Packet
from .main import reading_options

SILENCE_S = 2.0  # four packets
CHUNK_BYTES = 4096


def is_port(source: str | Path) -> bool:
    return Path(source).is_char_device() or bool(re.fullmatch(r"(?i)COM\d+", str(source)))


def watch(
    source: str | Path, on_silence: Callable[[], Any] = lambda: None, save: str | Path | None = None
) -> Iterator[Packet]:
    """Each tick's packet, if it is sound, from a serial port as it comes, or from a capture.

    `on_silence` is called after every two seconds in which a port gives no packet. Every byte is
    kept in the new file `save`.
    """
    decoder, heard_at, found = Decoder(), time.monotonic(), False
    try:
        chunks = _port(str(source)) if (live := is_port(source)) else _file(Path(source))
        for chunk in _saved(chunks, Path(save)) if save else chunks:
            for packet in decoder.feed(chunk, final=not (live or chunk)):
                yield packet
                heard_at, found = time.monotonic(), True
            if live and time.monotonic() - heard_at >= SILENCE_S:
                on_silence()
                heard_at = time.monotonic()
    except BrokenPipeError:
        raise
    except OSError as error:  # pyserial's errors are of this kind too
        cause = os.strerror(error.errno) if error.errno else error
        raise VitalvoteError(f"cannot read {source}: {cause}") from error
    if not found:
        raise VitalvoteError(f"{source} holds no telemetry packet; a recording needs --web")


def _saved(chunks: Iterator[bytes], path: Path) -> Iterator[bytes]:
    """The file is made once the source has opened."""
    with ExitStack() as stack:
        file = None
        for chunk in chunks:
            try:
                file = file or stack.enter_context(path.open("xb", buffering=0))
                file.write(chunk)
            except OSError as error:
                raise VitalvoteError(f"cannot save {path}: {error.strerror}") from error
            yield chunk


def _port(name: str) -> Iterator[bytes]:
    with serial.Serial(name, BAUD, timeout=SILENCE_S / 8) as port:
        while True:
            yield port.read(max(1, port.in_waiting))


def _file(path: Path) -> Iterator[bytes]:
    """Ends with an empty chunk. Unbuffered, so that a pipe is shown as it fills."""
    with path.open("rb", buffering=0) as file:
        while chunk := file.read(CHUNK_BYTES):
            yield chunk
    yield b""


def describe(packet: Packet) -> str:
    """One line. A value that is not vouched for is shown as dashes."""
    fields: Mapping[str, Any] = packet.fields

    def shown(value: str, valid: str) -> str:
        return f"{fields[value]:3.0f}" if fields[valid] else "---"

    parts = [
        f"{fields['ticks'] / TICK_HZ:8.1f} s",
        f"HR {shown('vote_bpm', 'vote_valid')}",
        f"A {shown('a_bpm', 'a_valid')}",
        f"B {shown('b_bpm', 'b_valid')}",
        MODE_NAMES[fields["vote_mode"]],
    ]
    if packet.top == "monitor":
        parts += [
            f"SpO2 {shown('oximetry_spo2', 'oximetry_spo2_valid')}",
            f"RR {shown('vitals_respiration_reading', 'vitals_respiration_valid')}",
            f"patient {fields['status_patient']:3}",
            f"system {fields['status_system']:3}",
        ]
    alarms = alarm_names(fields.get("panel_shown", 0))
    notes = {
        f"FAILED ({cause_names(fields['safety_causes'])})": fields["safety_failed"],
        f"ALARM {alarms}".strip(): alarms or fields["vote_alarm"],
        "paced": fields.get("paced"),
        "sound paused": fields.get("panel_paused"),
        **{name: fields[name] for name in FRONT_END_FLAGS},
    }
    for channel in "ab":
        evidence = evidence_names(fields[f"vote_evidence_{channel}"])
        notes[f"{channel.upper()}: {evidence}"] = evidence
    return "  ".join(parts + [note for note, wanted in notes.items() if wanted])


def _serve(arguments: Namespace, settings: Settings) -> int:
    from .bedside.web import Bedside

    options = {name: getattr(arguments, name) for name in ("port", "save", "a", "b")}
    with Bedside(arguments.source, settings, **options, **reading_options(arguments)) as bedside:
        print(f"Open {bedside.window.url} in a browser. Ctrl-C ends it.", flush=True)
        with suppress(KeyboardInterrupt):
            bedside.play()
            print("It has ended; the page stays up until Ctrl-C.", flush=True)
            bedside.stopping.wait()
    return 0


def main(arguments: Namespace, settings: Settings) -> int:
    if arguments.web:
        return _serve(arguments, settings)
    if not arguments.source:
        raise VitalvoteError("name a serial port or a capture, or give --web")

    def say(line: str) -> None:
        print(line, flush=True)

    count, last = 0, None
    try:
        silent = partial(say, f"NO DATA for {SILENCE_S:g} s")
        for packet in watch(arguments.source, silent, arguments.save):
            tick = int(packet.fields["ticks"])
            if packet.skipped:
                say(f"Skipped {packet.skipped} bytes")
            if last is not None and tick > last + 1:
                say(f"Packets lost: {tick - last - 1}")
            elif last is not None and tick <= last:
                say("The count of ticks has started again")
            say(describe(packet))
            count, last = count + 1, tick
    except KeyboardInterrupt:  # the usual way to stop watching a port
        pass
    except BrokenPipeError:  # as under `| head`; Python would complain again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    say(f"Packets read: {count}")
    return 0
