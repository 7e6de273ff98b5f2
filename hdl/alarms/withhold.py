"""In an arrest, whatever can still be counted is no heart rate."""

from myhdl import always_comb, block

from ..ports import Vote
from ..signals import Instances, Wire


@block
def withhold(withheld: Wire, counted: Vote, vote: Vote) -> Instances:
    """Combinational. The two votes share every other member."""

    @always_comb
    def gate() -> None:
        vote.bpm.next = 0 if withheld else counted.bpm
        vote.valid.next = counted.valid and not withheld
        vote.alarm.next = counted.alarm or withheld

    return (gate,)
