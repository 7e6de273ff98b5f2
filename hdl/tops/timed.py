"""A bare top that takes a converter's own rate, or checks its frames against its clock."""

from typing import Any

from myhdl import always_seq, block

from ...golden.spec.resampling import Resampling
from ...golden.spec.timing import FRAME_HZ
from ..io.resampler import Stream, resampler
from ..io.wiring import both, pack, tie, unpack
from ..part import Part
from ..ports import PacerMarker, Sample
from ..safety.frame_rate_watch import frame_rate_watch
from ..signals import Bundle, Clock, Instances, Wire, flag, flags, inline, like, members, unsigned

# Inputs that count in one frame only: each command with the members that say there is one,
COMMANDS = {
    "offer": ("write", "last"),
    "query": ("valid",),
    "result": ("test",),
    "access": ("write", "read"),
    "calibration": ("write",),
    "tables": ("write",),
}
PULSES = ("acknowledge", "pause", "renewed")  # and these, which may also stay high


class TimedPorts(Bundle):
    """The ports of the top inside it, in their order."""

    def __init__(self, design: Part) -> None:
        vars(self).update(design.ports)


@block
def timed(io: TimedPorts, *, design: Part, sample_hz: int, clock_hz: int | None) -> Instances:
    """`frame_valid` and `frame_ready` take samples. `done` pulses for each 250 Hz frame."""
    inner, blocks = design.ports, []
    if sample_hz != FRAME_HZ:
        blocks += [_resampled(vars(io), inner, plan=Resampling(sample_hz))]
    if clock_hz is not None:
        rate, (taken, wrong) = unsigned(clock_hz.bit_length()), flags(2)
        design.options["mistimed"] = wrong
        blocks += [
            tie(rate, clock_hz),
            both(inner["frame_valid"], inner["frame_ready"], taken),
            frame_rate_watch(inner["clock"], taken, rate, False, wrong),
        ]
    return blocks, design.block(**design.arguments)


def _twin(port: Any) -> Any:
    """Another signal, or group of signals, of the same kind."""
    return like(port) if hasattr(port, "next") else type(port)()


@inline
@block
def _resampled(outer: dict[str, Any], inner: dict[str, Any], *, plan: Resampling) -> Instances:
    """Gives `inner` signals of its own for the inputs that come with a sample."""
    clock, done, accepted = outer["clock"], outer["done"], flag()
    waves = [name for name, port in outer.items() if isinstance(port, Sample)]
    for name in ("frame_valid", "frame_ready", *waves, "pacer", *COMMANDS, *PULSES):
        inner |= {name: _twin(outer[name])} if name in outer else {}
    samples, frames = (
        Stream(x["frame_valid"], x["frame_ready"], [x[name] for name in waves], marker)
        for x, marker in ((x, x.get("pacer") or PacerMarker()) for x in (outer, inner))
    )
    blocks = [resampler(clock, samples, frames, frames.ready, plan=plan)]
    blocks += [] if "pacer" in outer else [tie(samples.pacer.pulse, 0)]
    if "query" in outer:
        blocks += [both(samples.valid, samples.ready, accepted)]
        blocks += [_pulse(clock, accepted, done, outer[name], inner[name]) for name in PULSES]
        for name, strobes in COMMANDS.items():
            asked = [getattr(outer[name], member) for member in strobes]
            blocks += [_command(clock, accepted, done, asked, outer[name], inner[name])]
    return blocks


@block
def _command(
    clock: Clock, accepted: Wire, done: Wire, strobes: list[Wire], given: Any, held: Any
) -> Instances:
    """A command that comes with a sample goes with the next frame, and with no other."""
    fields = list(members(given).values())
    word, kept, asked = (unsigned(sum(map(len, wires))) for wires in (fields, fields, strobes))

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        if accepted and asked != 0:
            kept.next = word
        elif done:
            kept.next = 0

    return hold, pack(strobes, asked), pack(fields, word), unpack(kept, [*members(held).values()])


@block
def _pulse(clock: Clock, accepted: Wire, done: Wire, given: Wire, held: Wire) -> Instances:
    """No pulse is lost, and a button that stays down is one press."""
    level = unsigned(len(given))

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        if accepted:
            level.next = given
            held.next = held | given
        elif done:
            held.next = level

    return (hold,)
