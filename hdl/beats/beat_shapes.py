"""Each QRS against a template of the patient's normal one, and so its kind."""

from typing import Annotated

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import monitor as spec
from ...golden.spec.codes import BeatKind, Shape
from ...golden.spec.network import ACTIVATION, LOGIT_SUM
from ..io.wiring import link, tie
from ..part import part
from ..ports import Frames, ShapeCode, Traits, Wave
from ..signals import Bit, Clock, Instances, Wire, counter, fixed, flags
from .shared_engine import EngineClient, LeadClient, shared_engine
from .template_engine import COMPARE, LEARN, PUSH, REPLACE

SAME, STRANGE = map(spec.UNLIKENESS.code, (spec.SAME_QRS, spec.STRANGE_QRS))
UNKNOWN, NORMAL, VENTRICULAR = map(int, BeatKind)


class Told:
    """What the network says in this frame. `ventricular` is the sum of the leads' logits."""

    def __init__(self) -> None:
        self.ventricular, (self.found, self.readable, self.in_vt) = fixed(LOGIT_SUM), flags(3)


@part()
@block
def beat_shapes(
    clock: Clock,
    start: Bit,
    wave: Wave,
    told: Told,
    interval: Frames,
    vtach_frames: Frames,
    done: Bit,
    kind: Annotated[Wire, 2],
    shape: ShapeCode,
    sustained: Bit,
    traits: Traits,
    client: LeadClient | None = None,
) -> Instances:
    """One frame for each `start`, in two cycles, or up to 660 if it has a beat.

    `interval` is the one before that beat. `sustained`: a VT has lasted, and no normal or slow beat
    has ended it. Only normal beats teach the template, or take its place. Until a second has borne
    it out, it speaks for no beat. Unless it is a shared template engine's `client`, it has its own.
    """
    MOST, alone = spec.TRUST_MOST, EngineClient()
    own, trust, (again, working, compared, named) = (
        client or LeadClient(alone),
        counter(MOST),
        flags(4),
    )
    order, likeness, answered, port = own.order, own.likeness, own.answered, alone.template_port

    @always_comb
    def connect() -> None:
        own.ask.next = start or again
        own.working.next = start or working
        compared.next = answered and order == COMPARE

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        named.next = compared
        again.next = False
        done.next = False
        if start:
            working.next = True
        elif compared:
            traits.size.next = likeness.size
            traits.width.next = likeness.width
            traits.unlikeness.next = likeness.unlikeness
        elif named or (working and answered):
            teaches = named and kind == NORMAL
            again.next = True
            if order == PUSH and told.found:
                order.next = COMPARE
            elif teaches and likeness.unlikeness < SAME:
                order.next = LEARN
                trust.next = MOST if trust == MOST else trust + 1
            elif teaches and trust == 0:
                order.next = REPLACE
            else:
                order.next = PUSH
                trust.next = trust - 1 if teaches else trust
                again.next = False
                working.next = False
                done.next = True

    idle = alone.ask, alone.order, port.point, port.write, port.value
    # fmt: off
    return (
        connect,
        advance,
        link(wave, own.wave),
        _name(clock, compared, likeness.unlikeness, trust, told, interval, vtach_frames, kind,
              shape, sustained),
        () if client else shared_engine(clock, [own], alone),
        () if client else [tie(x, 0) for x in idle],
    )
    # fmt: on


@block
def _name(
    clock: Clock,
    start: Wire,
    unlikeness: Wire,
    trust: Wire,
    told: Told,
    interval: Wire,
    vtach_frames: Wire,
    kind: Wire,
    shape: Wire,
    sustained: Wire,
) -> Instances:
    UNLIKE, CHANGED, ECTOPIC, ALIKE = map(int, Shape)
    IF_SAME, IF_OTHER, IN_RUN = map(
        ACTIVATION.code, (spec.SAME_LOGIT, spec.OTHER_LOGIT, spec.RUN_LOGIT)
    )
    ENOUGH, SLACK, run = spec.SUSTAINED_BEATS, spec.SLACK_SHIFT, counter(spec.SUSTAINED_BEATS)

    @always_seq(clock.clk.posedge, clock.rst)
    def name() -> None:
        slowest = intbv(0)[len(vtach_frames) + 1 :]
        count = intbv(0, min=0, max=ENOUGH + 1)
        if start:
            same = unlikeness < SAME
            usual = same and trust != 0
            slowest[:] = vtach_frames + (vtach_frames >> SLACK)
            ventricular = told.ventricular >= IF_OTHER
            if usual:
                ventricular = told.ventricular >= IF_SAME
            elif trust == 0 and interval >= slowest:
                ventricular = told.ventricular >= 0
            elif kind == VENTRICULAR:
                ventricular = told.ventricular >= IN_RUN
            ventricular = ventricular and told.readable
            going_on = ventricular or (not same and (told.in_vt or run == ENOUGH))
            if not usual and interval < slowest and going_on:
                count[:] = ENOUGH if run == ENOUGH else run + 1
            run.next = count
            sustained.next = count == ENOUGH
            if count == ENOUGH or ventricular:
                kind.next = VENTRICULAR
                shape.next = ECTOPIC
            else:
                kind.next = NORMAL if told.readable else UNKNOWN
                shape.next = UNLIKE if unlikeness >= STRANGE else CHANGED
            if same:
                shape.next = ALIKE

    return (name,)
