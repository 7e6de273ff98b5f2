"""One step of an alarm's life cycle, by the table of `golden/spec/life_cycle.py`."""

from myhdl import always_comb, block, intbv

from ...golden.spec.life_cycle import LIFE_CYCLE, Cue, Phase, Wait
from ..signals import Instances, Wire


@block
def transition(phase: Wire, cues: Wire, following: Wire, timer: Wire) -> Instances:
    """`cues` is a mask of `Cue`, and `timer` a `Wait`. Combinational.

    The rows are tried from the last, so that the first of those that apply is taken.
    """
    sources, *columns = zip(*reversed(LIFE_CYCLE), strict=True)
    SOURCES = tuple(sum(1 << each for each in phases) for phases in sources)
    TOS, WHENS, UNLESSES, WAITS = (tuple(map(int, column)) for column in columns)
    ROWS, PHASES, CUES, AS_IT_IS = len(LIFE_CYCLE), len(Phase), len(Cue), int(Wait.AS_IT_IS)

    @always_comb
    def look_up() -> None:
        among = intbv(0)[PHASES:]
        needed = intbv(0)[CUES:]
        barred = intbv(0)[CUES:]
        goal = intbv(0)[len(phase) :]
        ticks = intbv(AS_IT_IS)[len(timer) :]
        goal[:] = phase
        for row in range(ROWS):
            among[:] = SOURCES[row]
            needed[:] = WHENS[row]
            barred[:] = UNLESSES[row]
            if among[int(phase)] and (cues & needed) == needed and (cues & barred) == 0:
                goal[:] = TOS[row]
                ticks[:] = WAITS[row]
        following.next = goal
        timer.next = ticks

    return (look_up,)
