"""The signature, with the port by which it is saved and loaded."""

from myhdl import always_comb, always_seq, block

from ...golden.spec.alarm_codes import UNSETTLING
from ...golden.spec.formats import WordLengths
from ...golden.spec.monitor import POINTS
from ..alarms.ports import Confirmed
from ..beats.template_store import TemplatePort
from ..clock_enable import enable
from ..signals import Clock, Instances, Wire, flag, signed
from . import ports as p
from .measured import Measured, as_measure
from .signature import signature


@block
def health_index(
    clock: Clock,
    take: Wire,
    start: Wire,
    tick: Wire,
    access: p.Access,
    now: Measured,
    hr: Confirmed,
    kept: Wire,
    plan: p.Plan,
    template_port: TemplatePort,
    done: Wire,
    verdict: p.SignatureState,
    stored: p.Stored,
    corrupt: Wire,
    *,
    words: WordLengths,
) -> Instances:
    """The template's words are behind the engine's `template_port`."""
    SERIOUS, POINT_BITS, VALUE_BITS = UNSETTLING, len(template_port.point), len(template_port.value)
    held, rate, quiet, word = p.Access(), p.Measure(), flag(), signed(len(stored.word))
    held.read = stored.found

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        if take:
            held.write.next = access.write
            held.read.next = access.read
            held.address.next = access.address
            held.word.next = access.word

    @always_comb
    def connect() -> None:
        quiet.next = (kept & SERIOUS) == 0
        template_port.point.next = held.address[POINT_BITS:]
        template_port.write.next = held.write and held.address < POINTS
        template_port.value.next = held.word[VALUE_BITS:].signed()
        stored.word.next = template_port.data if held.address < POINTS and verdict.ready else word

    # fmt: off
    return (
        hold,
        connect,
        as_measure(hr.bpm, hr.valid, False, rate, words=words),
        enable(clock, start, done,
               signature(clock, start, tick, held, rate, now.systolic, now.beats, quiet, plan, done,
                         verdict, word, corrupt)),
    )
    # fmt: on
