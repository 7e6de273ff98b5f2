"""Two readings in, one vote out."""

from myhdl import block

from ...golden.spec.formats import WordLengths
from ..io.wiring import any_of, both
from ..part import part
from ..ports import Correlation, Reading, Vote, VoterSettings
from ..safety.fail_safe import ahead_of
from ..safety.twin import compare_twins
from ..signals import Bit, Clock, Instances, Wire, flags
from .correlator import correlator
from .decision import decision


@part(optional=["a_leads", "b_leads"])
@block
def voter(
    clock: Clock,
    start: Bit,
    a: Reading,
    b: Reading,
    settings: VoterSettings,
    done: Bit,
    vote: Vote,
    differs: Bit,
    *,
    traced: Wire | None = None,
    withheld: Wire | bool = False,
    words: WordLengths,
) -> Instances:
    """One vote for each `start`, which comes once a tick. Takes up to 1,000 cycles.

    The decision is made twice; from `done` to the next `start`, `differs` says that the two do not
    match. Channels whose beats are `traced` to each other move together, whatever r is. A rate is
    `withheld` in an arrest, where whatever can still be counted is no heartbeat.
    """
    correlation, check, (paired, correlated, decided) = Correlation(words), Vote(words), flags(3)
    correlation.r, correlation.defined = check.r, check.r_defined = vote.r, vote.r_defined
    measured = correlation if traced is None else ahead_of(correlation, "above")

    # fmt: off
    return (
        both(a.valid, b.valid, paired),
        correlator(clock, start, a.bpm, b.bpm, paired, settings.r_threshold, correlated, measured,
                   words=words),
        () if traced is None else any_of([measured.above, traced], correlation.above),
        decision(clock, correlated, a, b, correlation, settings, withheld, decided, vote,
                 words=words),
        decision(clock, decided, a, b, correlation, settings, withheld, done, check, words=words),
        compare_twins(vote, check, differs),
    )
    # fmt: on
