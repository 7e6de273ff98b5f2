"""Five sources, the voter on two of them, the alarms and the diagnosis."""

from collections.abc import Collection

from myhdl import block

from ...golden.spec.formats import WordLengths
from ...golden.spec.fuzzy import DEFAULT_TABLES, FuzzyTables
from ..beats.network import Engine
from ..part import part
from ..signals import Instances, Wire
from .absent import refuse_unless_optional
from .alarm_system import alarm_system
from .calculations import calculations
from .framer import monitor_framer
from .heart_vote import heart_vote
from .links import Alarms, Calculated, Frame, HeartVote, Sources
from .monitor_ports import MonitorPorts
from .safe_outputs import safe_outputs
from .sources import five_sources


@part(engine=Engine())
@block
def monitor(
    io: MonitorPorts,
    *,
    words: WordLengths,
    engine: Engine,
    without: Collection[str] = (),
    fuzzy: FuzzyTables = DEFAULT_TABLES,
    mistimed: Wire | bool = False,
) -> Instances:
    """The handshake and the timing of the outputs are those of `core`.

    To vote one sensor through two algorithms, feed it to `ecg1` and `ecg2`, or `ppg1` and `ppg2`.
    A design with no sensor for ecg2, ppg2, abp or glucose may be built `without` them.
    `fuzzy` is in use until other tables are loaded.
    """
    refuse_unless_optional(without)
    frame, sources, heart, alarms = Frame(), Sources(io, words), HeartVote(io), Alarms(io)
    found, built = Calculated(io, sources, words), {"words": words, "without": without}
    return (
        # Every frame, from `frame.take`
        monitor_framer(io, frame, alarms.done),
        five_sources(io, frame, sources, engine=engine, **built),
        calculations(
            io, frame, sources, heart, alarms, found, wide=engine.wide, fuzzy=fuzzy, **built
        ),
        # Twice a second, from `frame.vote`
        heart_vote(io, frame, sources, alarms.withheld, heart, words=words),
        alarm_system(io, frame, sources, heart, found, alarms, words=words),
        # Always
        safe_outputs(io, frame, sources, heart, found, alarms, mistimed=mistimed),
    )
