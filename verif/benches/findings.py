"""Random findings, a row a tick, for the benches of the alarm blocks."""

import numpy as np

from vitalvote.golden.alarms.arrhythmia import Rhythms
from vitalvote.golden.alarms.findings import Lead, Verdicts
from vitalvote.golden.alarms.limit_intervals import Intervals, limit_intervals
from vitalvote.golden.beats.beat_tally import Tally
from vitalvote.golden.spec.alarm_codes import Reason, verdict_code
from vitalvote.golden.voting.tracker import Signs
from vitalvote.verif.benches.bench import row_by_row, sticky

LIMITS = limit_intervals(brady_bpm=75, tachy_bpm=180, vtach_bpm=150, asystole_s=2)
LOGITS = [-64, *np.arange(-6, 4, 0.25), 63]
PULSES = ("ppg1", "ppg2", "abp")


def wandering(random, steps, values, spell=6):
    """One of `values` at a time, in spells."""
    return np.repeat(random.choice(values, steps), random.geometric(1 / spell, steps))[:steps]


def now_and_then(random, steps, values, share=0.4, spell=20):
    """Spells of random `values`, and of zero."""
    return random.choice(values, steps) * sticky(random, steps, share, spell)


def tallies(random, steps, name):
    fields = {
        "present": sticky(random, steps, 0.75, 12),
        "beats": now_and_then(random, steps, [0, 1, 1, 2, 3], 0.7, 8),
        "regular": sticky(random, steps, 0.25),
    }
    for count in ("unfit", "off_time", "jumps"):
        fields[count] = now_and_then(random, steps, [0, 0, 0, 1, 3], 0.25)
    for flag in ("abnormal", "lapsed", "slow", "fast"):
        fields[flag] = now_and_then(random, steps, [0, 1], 0.25)
    fields["interval"] = wandering(random, steps, [0, 150, 160, 172, 200, 210, 1023], 20)
    return {f"{name}_{field}": values for field, values in fields.items()}


def leads(random, steps, *names):
    table = {}
    for name in names or ("lead1", "lead2"):
        table |= tallies(random, steps, f"{name}_tally")
        for field in Rhythms._fields:
            values = range(4) if field == "pvcs" else [0, 1]
            table[f"{name}_rhythms_{field}"] = now_and_then(random, steps, values, 0.2, 10)
        table |= {
            f"{name}_level": wandering(random, steps, [0, 0, 1, 2, 3, 4]),
            f"{name}_vt": wandering(random, steps, LOGITS, 3),
            f"{name}_vf": wandering(random, steps, LOGITS, 3),
            f"{name}_sustained": sticky(random, steps, 0.3),
        }
    return table


def signs(random, steps, share=0.3, spell=12):
    """Each source's bit of each mask comes and goes on its own."""
    return {
        f"signs_{name}": sum(sticky(random, steps, share, spell) << bit for bit in range(5))
        for name in Signs._fields
    }


def flag_group(random, steps, name, kind, share=0.3, spell=10):
    return {f"{name}_{field}": sticky(random, steps, share, spell) for field in kind._fields}


def pulses(random, steps):
    return {k: v for name in PULSES for k, v in tallies(random, steps, name).items()}


def verdicts(random, steps, spell):
    codes = [verdict_code(reason, reason % 4) for reason in Reason]
    return {f"verdicts_{name}": wandering(random, steps, codes, spell) for name in Verdicts._fields}


def lead_rows(given, name):
    groups = {"tally": Tally, "rhythms": Rhythms}
    parts = (row_by_row(given, f"{name}_{group}", kind) for group, kind in groups.items())
    return list(map(Lead, *parts, *(given[f"{name}_{x}"].tolist() for x in Lead._fields[2:])))


def lead_pairs(given):
    return list(zip(lead_rows(given, "lead1"), lead_rows(given, "lead2"), strict=True))


def pulse_rows(given):
    return list(zip(*(row_by_row(given, name, Tally) for name in PULSES), strict=True))


def limits_of(given):
    return Intervals(*(int(given[f"limits_{name}"][0]) for name in Intervals._fields))


def on_ticks(given, table):
    """Columns with a row a tick, spread over the frames. Between ticks they may be anything."""
    spread = {name: np.full(len(given["tick"]), np.nan) for name in table}
    for name, values in table.items():
        spread[name][given["tick"] != 0] = values
    return spread


def bits_seen(masks):
    return int(np.bitwise_or.reduce(np.asarray(masks)))
