"""How one source is, from the grades of its beats."""

from myhdl import always_comb, always_seq, block

from ...golden.spec import sources as spec
from ...golden.spec.sources import Grade, SourceState
from ..arith.age import aged
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags
from .ports import Heard, Tracked


class History:
    """Of one source. All but `strays` and `present` are counts of ticks."""

    def __init__(self) -> None:
        self.credible, self.own, self.usual = (  # since such a beat
            counter(spec.RECENT_TICKS, reset=spec.RECENT_TICKS) for _ in range(3)
        )
        self.silence, self.unbroken = counter(spec.STALE_TICKS), counter(spec.STEADY_TICKS)
        self.strays = counter(spec.MOST_STRAYS + 1, reset=spec.MOST_STRAYS + 1)
        self.present = flag()


@part()
@block
def source_state(clock: Clock, start: Bit, heard: Heard, done: Bit, tracked: Tracked) -> Instances:
    """One tick for each `start`, in one cycle."""
    history = History()

    @always_seq(clock.clk.posedge, clock.rst)
    def finish() -> None:
        done.next = start

    return finish, follow_source(clock, start, heard, history, history, tracked)


@block
def follow_source(
    clock: Clock, step: Wire, heard: Heard, was: History, now: History, tracked: Tracked
) -> Instances:
    """A cycle after `step`, `now` is what `was` has become, and `tracked` follows from it."""
    NONE, STRAY, CREDIBLE, OWN, USUAL = map(int, Grade)
    ABSENT, UNREADABLE, QUIET, STILL, STRANGE, CHANGED, AS_USUAL, STEADY = map(int, SourceState)
    RECENT, STALE, UNBROKEN = spec.RECENT_TICKS, spec.STALE_TICKS, spec.STEADY_TICKS
    HANDLED, (credible, own, usual, sounded, broken) = spec.MOST_STRAYS + 1, flags(5)

    @always_comb
    def sort() -> None:
        credible.next = heard.grade >= CREDIBLE
        own.next = heard.grade >= OWN
        usual.next = heard.grade == USUAL
        sounded.next = heard.grade != NONE or heard.disturbed or not heard.present
        lapsed = heard.grade != NONE or was.usual >= RECENT - 1
        broken.next = heard.late or (heard.grade != USUAL and lapsed)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if step:
            now.present.next = heard.present
            if heard.disturbed or not heard.present:
                now.strays.next = HANDLED
            elif credible:
                now.strays.next = 0
            elif heard.grade == STRAY and was.strays != HANDLED:
                now.strays.next = was.strays + 1
            else:
                now.strays.next = was.strays

    @always_comb
    def name() -> None:
        tracked.silence.next = now.silence
        if not now.present:
            tracked.state.next = ABSENT
        elif now.unbroken == UNBROKEN:
            tracked.state.next = STEADY
        elif now.usual != RECENT:
            tracked.state.next = AS_USUAL
        elif now.own != RECENT:
            tracked.state.next = CHANGED
        elif now.credible != RECENT:
            tracked.state.next = STRANGE
        elif now.silence < RECENT:
            tracked.state.next = UNREADABLE
        elif now.strays != HANDLED and now.silence != STALE:
            tracked.state.next = STILL
        else:
            tracked.state.next = QUIET

    events = {"credible": credible, "own": own, "usual": usual}
    events |= {"silence": sounded, "unbroken": broken}
    ages = [aged(clock, step, x, vars(was)[name], vars(now)[name]) for name, x in events.items()]
    return sort, count, name, ages
