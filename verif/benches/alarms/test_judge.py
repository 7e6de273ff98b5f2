"""All of the judge, on what the golden channels make of patients who are well and then are not."""

from functools import cache

import cocotb
import numpy as np

from vitalvote.golden.alarms.judge import Judge, Sensed, Told
from vitalvote.golden.alarms.line_watch import line_watch
from vitalvote.golden.alarms.pulse_windows import Met
from vitalvote.golden.diagnosis.measure import Measure
from vitalvote.golden.diagnosis.oximeter import Oximetry
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.codes import SOURCE_NAMES
from vitalvote.golden.spec.settings import DEFAULT_SETTINGS, Settings
from vitalvote.golden.tops.channels import five_channels, sensed
from vitalvote.golden.voting.ballot import Voted
from vitalvote.golden.voting.voter import Vote
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.replay.columns import columns
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.faults import Fault
from vitalvote.verif.tests.wards import BEFORE, ONSET_S, SECONDS, SINUS, TRUE_ALARMS, ward

VERIFIES = ("RQ-09",)
LISTS = ("leads", "pulses", "traits", "readings")
NO_VOTE = Vote._make([0] * len(Vote._fields))


def hear(wiring):
    """A row a tick."""
    given, voted = wiring.samples(), tuple(wiring.selection().values())
    channels = five_channels([given[name] for name in SOURCE_NAMES], DEFAULT_SETTINGS, voted)
    return sensed(channels, line_watch(given["abp"], int(DEFAULT_SETTINGS.pressure.low)))


@cache
def heard():
    """Each true alarm, and then a lead that goes flat while the pulse goes on."""
    wirings = [wire(patient()) for patient in TRUE_ALARMS.values()]
    wirings.append(wire(ward(BEFORE, pulses=SINUS)))
    wirings.append(wire(ward(SINUS), faults=[Fault("II", "motion", ONSET_S, SECONDS)]))
    return [tick for wiring in wirings for tick in hear(wiring)]


def stimulus(settings=DEFAULT_SETTINGS):
    ticks, random = heard(), seeded()
    table = columns(line=[tick.line for tick in ticks], oximetry=[Oximetry()] * len(ticks))
    for name in LISTS:
        for at, rows in enumerate(zip(*(getattr(tick, name) for tick in ticks), strict=True)):
            table |= columns(**{f"{name}{at}": list(rows)})
    table |= columns(a=[tick.readings[0] for tick in ticks], b=[x.readings[2] for x in ticks])
    table |= {f"vote_{name}": 0 for name in Vote._fields}
    flags = ("vote_alarm", "vote_valid", "vote_fault", "afib", "deficit")
    table |= {name: sticky(random, len(ticks), 0.2) for name in flags}
    table["diagnosed"] = sticky(random, len(ticks), 0.2) << Alarm.PRESSURE
    table |= {"cuff_pressure_reading": 100, "cuff_pressure_valid": sticky(random, len(ticks), 0.1)}
    table["paired"] = findings.now_and_then(
        random, len(ticks), [5, 6], 0.9 if settings.published else 0.1
    )
    table |= findings.flag_group(random, len(ticks), "met", Met, share=0.5, spell=30)
    table |= {"matched_bpm": 72, "matched_valid": sticky(random, len(ticks))}
    return table | settings.ports() | {"answered": random.random(len(ticks)) < 0.02}


def rows(given, prefix, like):
    """A named tuple of the shape of `like` for each step."""
    if not hasattr(like, "_fields"):
        return given[prefix].tolist()
    fields = (rows(given, f"{prefix}_{name}", part) for name, part in like._asdict().items())
    return list(map(type(like), *fields))


def golden(given):
    first, rules = heard()[0], "published" if given["settings_published"][0] else "default"
    groups = {"line": rows(given, "line", first.line)}
    for name in LISTS:
        each = (rows(given, f"{name}{at}", like) for at, like in enumerate(getattr(first, name)))
        groups[name] = list(zip(*each, strict=True))
    likes = {"a": first.readings[0], "b": first.readings[0], "vote": NO_VOTE}
    voted = map(Voted, *(rows(given, *x) for x in (likes | {"deficit": 0, "paired": 0}).items()))
    others = Told(Oximetry(), 0, 0, Measure(), 0)._asdict().items()
    seen = map(Sensed, *(groups[name] for name in Sensed._fields))
    told = map(Told, *(rows(given, *x) for x in others))
    judgements = map(Judge(Settings(rules=rules)).step, seen, voted, told)
    names = ("choice", "hr", "pr", "masks", "verdicts", "calls", "patient", "state", "withheld")
    table = columns(**dict(zip(names, map(list, zip(*judgements, strict=True)), strict=True)))
    kept = findings.bits_seen(table["masks_kept"])
    assert all(kept >> Alarm[name.upper()] & 1 for name in TRUE_ALARMS)
    assert np.any(table["masks_present"] & ~table["masks_kept"])
    return table


BUDGETS = {f"{name}_bpm": WORDS.rate.lsb for name in ("hr", "pr")}
LONG_UNDER = ("icarus",)
MOST_CYCLES = 60 + 10 * len(Alarm)  # each of the two life cycles takes five for an alarm
BENCH = Bench("judge", stimulus, golden, MOST_CYCLES, budgets=BUDGETS, short=12)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def the_published_rules_are_followed(dut):
    await BENCH.verify(dut, stimulus(Settings(rules="published")), steps=100)


def test_judge(simulate):
    simulate(BENCH)
