"""One tick of diagnosis: the other vitals' votes, the signature, artefacts and fuzzy status."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.formats import WordLengths
from ...golden.spec.fuzzy import FuzzyTables
from ..alarms.ports import alarm_mask
from ..clock_enable import enable
from ..diagnosis.artefact import artefact
from ..diagnosis.health_index import health_index
from ..diagnosis.statuses import statuses
from ..diagnosis.vital_votes import vital_votes
from ..join import join
from ..signals import Instances, flags
from .links import Alarms, Diagnosis, Frame, Fresh, OtherVitals, Sources
from .monitor_ports import MonitorPorts


@block
def diagnose(
    io: MonitorPorts,
    frame: Frame,
    fresh: Fresh,
    sources: Sources,
    others: OtherVitals,
    alarms: Alarms,
    found: Diagnosis,
    *,
    words: WordLengths,
    fuzzy: FuzzyTables,
) -> Instances:
    """`frame.vote` begins a tick's work, on the last tick's confirmed rates and kept alarms."""
    clock, start, tick, now, kept = io.clock, frame.vote, io.tick, others.now, alarms.masks.kept
    SIGNATURE, from_vitals = int(Alarm.SIGNATURE), alarm_mask()
    step, voted, signed_off, indexed, inferred, finished, classed = flags(7)
    bad_signature, bad_tables = flags(2)

    @always_comb
    def connect() -> None:
        step.next = start or (frame.taken and not tick)
        found.corrupt.next = bad_signature or bad_tables
        found.served.next = (signed_off and not tick) or (frame.taken and tick)
        indexed.next = signed_off and tick

    @always_seq(clock.clk.posedge, clock.rst)
    def report() -> None:
        mask = intbv(0)[len(from_vitals) :]
        found.done.next = finished
        if finished:
            mask[SIGNATURE] = io.signature.majority
            found.conditions.next = mask | from_vitals | now.glucose

    # fmt: off
    return (
        connect,
        report,
        enable(clock, start, voted,
               vital_votes(clock, start, now, fresh.slow, io.bounds, io.limit, kept, voted,
                           io.vitals, from_vitals)),
        health_index(clock, frame.take, step, tick, io.access, now, alarms.hr, kept, io.plan,
                     sources.client.template_port, signed_off, io.signature, io.stored,
                     bad_signature, words=words),
        enable(clock, start, classed,
               artefact(clock, start, now.beyond, now.lead1, now.abp, now.systolic, classed,
                        io.artefact, words=words)),
        statuses(clock, frame.take, voted, now, fresh.slow, io.vitals, from_vitals, alarms.pr, kept,
                 io.tables, io.result, inferred, io.status, io.trouble, bad_tables, words=words,
                 defaults=fuzzy),
        join(clock, [indexed, inferred], finished),
    )
    # fmt: on
