"""Five sources, the voter on two of them, the alarms and the diagnosis."""

from collections.abc import Collection

from myhdl import block

from ...golden.spec.formats import WordLengths
from ...golden.spec.fuzzy import DEFAULT_TABLES, FuzzyTables
from ..beats.network import Engine
from ..join import join
from ..part import part
from ..signals import Instances, Wire
from .absent import refuse_unless_optional
from .alarm_system import alarm_system
from .diagnose import diagnose
from .framer import monitor_framer
from .heart_vote import heart_vote
from .links import Alarms, Diagnosis, Frame, Fresh, HeartVote, OtherVitals, Sources
from .monitor_ports import MonitorPorts
from .other_vitals import other_vitals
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
    frame, fresh, sources = Frame(), Fresh(io), Sources(io, words)
    others, heart = OtherVitals(sources, words), HeartVote(io)
    found, alarms = Diagnosis(), Alarms(io)
    return (
        # Every frame, from `frame.take`
        monitor_framer(io, frame, alarms.done),
        five_sources(io, frame, sources, words=words, engine=engine, without=without),
        other_vitals(io, frame, fresh, sources, others, without=without),
        join(io.clock, [sources.done, others.done, heart.traced, found.served], frame.measured),
        # Twice a second, from `frame.vote`
        heart_vote(io, frame, sources, alarms.withheld, heart, words=words),
        diagnose(io, frame, fresh, sources, others, alarms, found, words=words, fuzzy=fuzzy),
        join(io.clock, [heart.done, found.done], alarms.start),
        alarm_system(io, frame, fresh, sources, others, heart, found, alarms, words=words),
        # Always
        safe_outputs(io, frame, sources, others, heart, found, alarms, mistimed=mistimed),
    )
