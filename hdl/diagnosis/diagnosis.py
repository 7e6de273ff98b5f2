"""One tick of diagnosis: the other vitals' votes, the signature, artefacts and fuzzy status."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.formats import WordLengths
from ...golden.spec.fuzzy import FuzzyTables
from ..alarms.ports import Confirmed, alarm_mask
from ..beats.template_store import Door
from ..signals import Clock, Instances, Wire, flags
from ..tops.dozing import dozing
from ..tops.framer import join
from . import ports as p
from .artefact import artefact
from .health_index import health_index
from .measured import Measured
from .statuses import statuses
from .vital_votes import vital_votes


@block
def diagnosis(
    clock: Clock,
    take: Wire,
    taken: Wire,
    start: Wire,
    tick: Wire,
    now: Measured,
    given: tuple[p.Slow, p.Access, p.Load, p.Result],
    settings: tuple[p.AllBounds, p.Plan, p.Limits],
    last: tuple[Confirmed, Confirmed, Wire],
    door: Door,
    done: Wire,
    served: Wire,
    vitals: p.Vitals,
    verdict: p.Verdict,
    stored: p.Stored,
    classes: p.Artefacts,
    status: p.Status,
    trouble: p.Trouble,
    conditions: Wire,
    corrupt: Wire,
    *,
    words: WordLengths,
    fuzzy: FuzzyTables,
) -> Instances:
    """`start` begins a tick's work. `taken` follows `take`, and any frame must wait for `served`.

    `last` is the last tick's confirmed rates and kept alarms. `conditions` is a mask of alarms.
    """
    (slow, access, tables, result), (bounds, plan, limits), (hr, pr, kept) = given, settings, last
    SIGNATURE, from_vitals = int(Alarm.SIGNATURE), alarm_mask()
    frame, voted, signed_off, indexed, inferred, found, classed = flags(7)
    bad_signature, bad_tables = flags(2)

    @always_comb
    def connect() -> None:
        frame.next = start or (taken and not tick)
        corrupt.next = bad_signature or bad_tables
        served.next = (signed_off and not tick) or (taken and tick)
        indexed.next = signed_off and tick

    @always_seq(clock.clk.posedge, clock.rst)
    def report() -> None:
        mask = intbv(0)[len(conditions) :]
        done.next = found
        if found:
            mask[SIGNATURE] = verdict.majority
            conditions.next = mask | from_vitals | now.glucose

    # fmt: off
    return (
        connect,
        report,
        dozing(clock, start, voted,
               vital_votes(clock, start, now, slow, bounds, limits, kept, voted, vitals,
                           from_vitals)),
        health_index(clock, take, frame, tick, access, now, hr, kept, plan, door, signed_off,
                     verdict, stored, bad_signature, words=words),
        dozing(clock, start, classed,
               artefact(clock, start, now.beyond, now.lead1, now.abp, now.systolic, classed,
                        classes, words=words)),
        statuses(clock, take, voted, now, slow, vitals, from_vitals, pr, kept, tables, result,
                 inferred, status, trouble, bad_tables, words=words, defaults=fuzzy),
        join(clock, [indexed, inferred], found),
    )
    # fmt: on
