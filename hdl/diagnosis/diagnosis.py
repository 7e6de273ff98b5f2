"""One tick of diagnosis: the other vitals' votes, the signature, artefacts and fuzzy status."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.formats import WordLengths
from ..alarms.ports import Confirmed
from ..beats.template_store import Door
from ..signals import Clock, Instances, Wire, flags
from ..tops.dozing import dozing
from ..tops.framer import join
from ..voting.vital_voter import vital_voter
from . import ports as p
from .artefact import artefact
from .health_index import health_index
from .measured import Measured
from .statuses import statuses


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
) -> Instances:
    """`start` begins a tick's work. `taken` follows `take`, and any frame must wait for `served`.

    `last` is the last tick's confirmed rates and kept alarms. `conditions` is a mask of alarms.
    """
    (slow, access, tables, result), (bounds, plan, _limits), (hr, pr, kept) = given, settings, last
    VITAL_LOST, _, RESPIRATION, PRESSURE, TEMPERATURE, SPO2, SIGNATURE = range(
        Alarm.VITAL_LOST, Alarm.APNOEA
    )
    breaths, pressure, warmth, oxygen = vars(vitals).values()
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
            mask[RESPIRATION] = breaths.alarm and breaths.valid
            mask[PRESSURE] = pressure.alarm and pressure.valid
            mask[TEMPERATURE] = warmth.alarm and warmth.valid
            mask[SPO2] = oxygen.alarm and oxygen.valid
            mask[VITAL_LOST] = (
                (breaths.alarm and not breaths.valid)
                or (pressure.alarm and not pressure.valid)
                or (warmth.alarm and not warmth.valid)
                or (oxygen.alarm and not oxygen.valid)
            )
            mask[SIGNATURE] = verdict.majority
            conditions.next = mask | now.glucose

    # fmt: off
    return (
        connect,
        report,
        dozing(clock, start, voted, _vital_votes(clock, start, now, slow, bounds, voted, vitals)),
        health_index(clock, take, frame, tick, access, now, hr, kept, plan, door, signed_off,
                     verdict, stored, bad_signature, words=words),
        dozing(clock, start, classed,
               artefact(clock, start, now.beyond, now.lead1, now.abp, now.systolic, classed,
                        classes, words=words)),
        statuses(clock, take, voted, now, slow, vitals, pr, kept, tables, result, inferred, status,
                 trouble, bad_tables, words=words),
        join(clock, [indexed, inferred], found),
    )
    # fmt: on


@block
def _vital_votes(
    clock: Clock,
    start: Wire,
    now: Measured,
    slow: p.Slow,
    bounds: p.AllBounds,
    done: Wire,
    vitals: p.Vitals,
) -> Instances:
    first, second, third, fourth = flags(4)
    return (
        vital_voter(
            clock,
            start,
            now.breaths,
            slow.respiration,
            bounds.respiration,
            first,
            vitals.respiration,
        ),
        vital_voter(
            clock, start, now.systolic, slow.nibp, bounds.pressure, second, vitals.pressure
        ),
        vital_voter(
            clock,
            start,
            slow.temperature1,
            slow.temperature2,
            bounds.temperature,
            third,
            vitals.temperature,
        ),
        vital_voter(clock, start, now.own_spo2, now.host_spo2, bounds.spo2, fourth, vitals.spo2),
        join(clock, [first, second, third, fourth], done),
    )
