"""`core` or `monitor` behind AXI4-Lite and AXI4-Stream."""

from collections.abc import Mapping
from typing import Any

from myhdl import always_comb, always_seq, block

from ...golden.spec import registers as spec
from ...golden.spec.alarm_codes import Priority
from ...golden.spec.codes import Mode
from ...golden.spec.registers import Event, Kind
from ...golden.spec.resampling import Resampling
from ...golden.spec.settings import Settings
from ...golden.spec.telemetry import KINDS
from ...golden.spec.timing import FRAME_HZ
from ..io.axi_frames import SAMPLE_BITS, axi_frames
from ..io.axi_lite import axi_lite
from ..io.event_log import EVENT_BITS, change_of, event_log
from ..io.frame_keeper import Turn, frame_keeper
from ..io.ports import AxiLite, AxiStream, Reply, Request, Signals
from ..io.register_file import register_file
from ..io.resampler import Stream, resampler
from ..io.wiring import any_of, both, link, override, pack, tie, unpack
from ..part import Part
from ..ports import PacerMarker, Sample
from ..safety.frame_rate_watch import frame_rate_watch
from ..signals import (
    Clock,
    Instances,
    Wire,
    fixed,
    flag,
    flags,
    unsigned,
    wrapping,
)

Wires = Mapping[str, Wire]
# What a fault makes of these outputs. Every valid bit falls too.
FAILED = {"vote_bpm": 0, "vote_mode": int(Mode.SAFE), "vote_alarm": 1, "vote_fault": 1}
FAILED |= {"panel_technical": int(Priority.HIGH)}


@block
def core_axi(
    aclk: Wire,
    aresetn: Wire,
    s_axi: AxiLite,
    s_axis: AxiStream,
    irq: Wire,
    heartbeat: Wire,
    alarm: Wire,
    *,
    options: dict[str, Any],
) -> Instances:
    """`aresetn` is synchronous and active low."""
    return (_on_bus(aclk, aresetn, s_axi, s_axis, irq, alarm, heartbeat, flag(), **options),)


@block
def monitor_axi(
    aclk: Wire,
    aresetn: Wire,
    s_axi: AxiLite,
    s_axis: AxiStream,
    irq: Wire,
    heartbeat: Wire,
    panel: Signals,
    *,
    options: dict[str, Any],
) -> Instances:
    """`aresetn` is synchronous and active low. The lamps and the sound need no software."""
    fault, inner = flag(), options["design"].ports["panel"]
    options["design"].options |= {"fuzzy": options["settings"].fuzzy}
    return (
        _on_bus(aclk, aresetn, s_axi, s_axis, irq, flag(), heartbeat, fault, **options),
        link(inner.cyan, panel.cyan),
        override(fault, inner.paused, panel.paused, 0),
        override(fault, inner.red, panel.red, 1),
        override(fault, inner.yellow, panel.yellow, 1),
        override(fault, inner.sound, panel.sound, 1),
    )


@block
def _on_bus(
    aclk: Wire,
    aresetn: Wire,
    s_axi: AxiLite,
    s_axis: AxiStream,
    irq: Wire,
    alarm: Wire,
    heartbeat: Wire,
    fault: Wire,
    *,
    design: Part,
    settings: Settings,
    clock_hz: int,
    sample_hz: int,
) -> Instances:
    ports, top = design.ports, "monitor" if "panel" in design.ports else "core"
    clock = ports["clock"]
    clock.clk, rst = aclk, clock.rst
    wires, request, reply, turn = design.signals(), Request(), Reply(), Turn()
    frames = Stream(turn.offered, turn.taken, [ports[x] for x in spec.STREAMS[top]], ports["pacer"])
    layouts = [each.fields for each in spec.registers(top)]
    fields = {name: flag() if q.bits == 1 else fixed(q) for at in layouts for name, q in at.items()}
    fields |= {"frames": wrapping(spec.DATA_BITS), "ticks": wrapping(spec.DATA_BITS)}
    malformed, lost, logged, began = flags(4)
    written = {each.name: flag() for each in spec.registers(top)}
    raised = {"timed_out": turn.interrupted, "log_overflowed": lost, "bad_frame": malformed}
    raised |= {"on_tick": turn.ticked, "on_event": logged, "on_fault": began}
    identity = {"version": spec.VERSION, "top": KINDS[top], "magic": spec.MAGIC}

    @always_comb
    def invert() -> None:
        rst.next = not aresetn

    # fmt: off
    return (
        invert,
        axi_lite(clock, s_axi, request, reply),
        _stream(clock, s_axis, frames, malformed, sample_hz=sample_hz),
        frame_keeper(clock, request.valid, wires["frame_valid"], wires["frame_ready"],
                     wires["done"], wires["tick"], wires["safety_failed"], fields["timeout_cycles"],
                     turn, fields["frames"], fields["ticks"]),
        frame_rate_watch(clock, turn.taken, fields["clock_hz"], fields["timed_out"],
                         fields["wrong_rate"]),
        design.block(**design.arguments),
        _connect(clock, wires, fields, fault, top=top),
        [tie(fields[name], value) for name, value in identity.items()],
        register_file(clock, request, reply, turn.steady, wires["done"], fields, raised, written,
                      top=top, initial=spec.reset_values(settings, clock_hz)),
        _renewals(clock, [written[name] for name in spec.RENEWING], wires["done"], wires["renewed"])
        if top == "monitor" else (),
        _events(clock, wires, fields, turn.steady, malformed, lost, logged),
        _faults(clock, fields, turn.late, wires["heartbeat"], fault, began, heartbeat),
        _interrupt(clock, fields, irq, alarm),
    )
    # fmt: on


@block
def _stream(
    clock: Clock, s_axis: AxiStream, frames: Stream, malformed: Wire, *, sample_hz: int
) -> Instances:
    """A packet has a sample of each signal. Only the first word's pacer marker counts."""
    count, given, blocks = len(frames.wave), frames, []
    if sample_hz != FRAME_HZ:
        given = Stream(flag(), flag(), [Sample() for _ in range(count)], PacerMarker())
        blocks = [resampler(clock, given, frames, plan=Resampling(sample_hz))]
    words = zip(given.wave, [given.pacer.pulse, *flags(count - 1)], strict=True)
    packet = unsigned(count * SAMPLE_BITS)
    return (
        axi_frames(clock, s_axis, given.valid, given.ready, packet, malformed),
        unpack(packet, [wire for wave, mark in words for wire in (wave.value, wave.valid, mark)]),
        blocks,
    )


@block
def _connect(clock: Clock, wires: Wires, fields: Wires, fault: Wire, *, top: str) -> Instances:
    """Each field to the port of its name, moved to suit the word lengths."""
    blocks = []
    for register in spec.registers(top):
        for name in (name for name in register.fields if name in wires):
            port, field, found = wires[name], fields[name], f"{name.split('_')[0]}_found"
            if f"{name}_upper" in fields:
                words = [field, fields[f"{name}_upper"]]
                blocks += [
                    unpack(port, words) if register.kind == Kind.RESULT else pack(words, port)
                ]
                continue
            if register.kind != Kind.RESULT:
                blocks += [link(field, port, len(port) - len(field))]
                continue
            if found in wires:
                port = fixed(register.fields[name])
                blocks += [_latest(clock, wires["done"], wires[found], wires[name], port)]
            if name in FAILED or name.endswith("_valid"):
                field = unsigned(len(field))
                blocks += [override(fault, field, fields[name], FAILED.get(name, 0))]
            blocks += [link(port, field, len(field) - len(port))]
    return blocks


@block
def _renewals(clock: Clock, written: list[Wire], done: Wire, renewed: Wire) -> Instances:
    """Writing a value from another device renews it with the next frame."""
    now = unsigned(len(written))

    @always_seq(clock.clk.posedge, clock.rst)
    def keep() -> None:
        renewed.next = now if done else renewed | now

    return keep, pack(written, now)


@block
def _latest(clock: Clock, done: Wire, found: Wire, source: Wire, kept: Wire) -> Instances:
    @always_seq(clock.clk.posedge, clock.rst)
    def keep() -> None:
        if done and found:
            kept.next = source

    return (keep,)


@block
def _events(
    clock: Clock,
    wires: Wires,
    fields: Wires,
    steady: Wire,
    malformed: Wire,
    lost: Wire,
    logged: Wire,
) -> Instances:
    pulses = {Event.FAULT: flag(), Event.VOTE: flag(), Event.CODE: flag()}
    pulses |= {Event.ALARM: flag()} if "log_found" in wires else {}
    known = {**wires, **fields}  # `core` has no other vital signs
    details = {kind: [known[n] for n in spec.EVENT_FIELDS[kind] if n in known] for kind in pulses}
    words = {kind: unsigned(sum(map(len, details[kind]))) for kind in pulses}
    nothing, oldest, length = unsigned(1), unsigned(EVENT_BITS), fields["events"]
    sources = {kind: (pulse, words[kind]) for kind, pulse in pulses.items()}
    sources |= {Event.SETTINGS: (fields["commit"], nothing), Event.BAD_FRAME: (malformed, nothing)}
    faults, vote, alarmed = words[Event.FAULT], words[Event.VOTE], pulses.get(Event.ALARM)
    cases = words[Event.CODE]

    @always_comb
    def tell() -> None:
        logged.next = length != 0

    # fmt: off
    return (
        tell,
        tie(nothing, 0),
        [pack(details[kind], words[kind]) for kind in pulses],
        change_of(clock, steady, faults, pulses[Event.FAULT], bits=len(faults)),
        change_of(clock, steady, vote, pulses[Event.VOTE], bits=spec.VOTE_EVENT_BITS),
        change_of(clock, steady, cases, pulses[Event.CODE], bits=len(cases)),
        both(wires["done"], wires["log_found"], alarmed) if alarmed is not None else (),
        event_log(clock, sources, fields["frames"], fields["next_event"], length, oldest,
                  fields["event_frame"], lost),
        unpack(oldest, [fields["event_detail"], fields["event_kind"]]),
    )
    # fmt: on


@block
def _faults(
    clock: Clock,
    fields: Wires,
    late: Wire,
    beating: Wire,
    fault: Wire,
    began: Wire,
    heartbeat: Wire,
) -> Instances:
    """A break in the frames stands until the host clears it; a late start, until the first."""
    names = ("safety_failed", "parity_error", "frames_stopped", "wrong_rate")
    each, stopped = [fields[name] for name in names], [late, fields["timed_out"]]
    faults, before = unsigned(len(each)), unsigned(len(each))

    @always_comb
    def gather() -> None:
        fault.next = faults != 0
        began.next = (faults | before) != before

    @always_seq(clock.clk.posedge, clock.rst)
    def beat() -> None:
        before.next = faults
        if not fault:
            heartbeat.next = beating

    return gather, beat, pack(each, faults), any_of(stopped, fields["frames_stopped"])


@block
def _interrupt(clock: Clock, fields: Wires, irq: Wire, alarm: Wire) -> Instances:
    on_tick, on_event, on_fault = (fields[f"on_{name}"] for name in ("tick", "event", "fault"))
    ticks_wanted, events_wanted = fields["tick_enabled"], fields["event_enabled"]
    alarming = fields["vote_alarm"]

    @always_seq(clock.clk.posedge, clock.rst)
    def call() -> None:
        irq.next = on_fault or (on_tick and ticks_wanted) or (on_event and events_wanted)
        alarm.next = alarming

    return (call,)
