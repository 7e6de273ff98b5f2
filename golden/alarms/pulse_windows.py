"""What the pulse showed in each alarm's own window, and so which published rules are met."""

from collections import deque
from itertools import islice
from typing import NamedTuple

from ..beats.beat_tally import Tally
from ..diagnosis.oximeter import Oximetry
from ..spec import alarms as spec
from ..spec.published import FEWEST_PULSES, RULES, WINDOWS_S, Shows
from ..spec.timing import ticks
from ..voting.matched_beats import Unmatched
from .findings import Lead


class Counts(NamedTuple):
    complexes: int = 0
    noisy: int = 0
    pvcs: int = 0
    alone: int = 0  # complexes with no pulse
    untraced: int = 0  # pulses with no complex
    pulses: int = 0
    bad: int = 0
    off_time: int = 0
    jumps: int = 0
    abnormal: int = 0  # ticks, as are the rest
    lapsed: int = 0
    hypoxic: int = 0
    weak: int = 0  # too weak a pulse to refute a lethal alarm
    faint: int = 0  # or even a missed beat


class Met(NamedTuple):
    """Each claim's rule is met."""

    asystole: bool = False
    vfib: bool = False
    vtach: bool = False
    pvc: bool = False
    pvc_rate: bool = False
    missed: bool = False
    irregular: bool = False
    stand_in: bool = False  # there is no SpO2, or no perfusion index


def counts(lead: Lead, pulse: Tally, unmatched: Unmatched, oximetry: Oximetry) -> Counts:
    spo2, spo2_valid, pi, pi_valid = oximetry
    hypoxic = spo2_valid and spo2 <= spec.SPO2_FOR_REJECTION
    strong = (pi_valid and pi > spec.PI_FOR_MISSED_BEAT) or (spo2_valid and not hypoxic)
    return Counts(
        lead.tally.beats,
        lead.tally.beats * (lead.level > spec.CLEAN_LEVEL),
        lead.rhythms.pvcs,
        *unmatched,
        *(pulse.beats, pulse.unfit, pulse.off_time, pulse.jumps, pulse.abnormal, pulse.lapsed),
        hypoxic,
        pi_valid and pi <= spec.PI_FOR_REJECTION,
        (pi_valid or spo2_valid) and not strong,
    )


def shown_by(n: Counts, length: int) -> int:
    """The totals of so many ticks."""
    enough = n.pulses >= FEWEST_PULSES
    found = {
        Shows.ROBUST: 2 * max(n.hypoxic, n.weak) < length,
        Shows.GOOD: enough and 5 * n.bad <= n.pulses,
        Shows.REGULAR: enough and not n.lapsed and 8 * n.off_time <= n.pulses,
        Shows.NORMAL: not n.abnormal,
        Shows.UNMATCHED: n.pvcs < spec.RUN_BEATS or n.alone or n.untraced,
        Shows.NOISY: 2 * n.noisy > n.complexes,
        Shows.SPURIOUS: n.alone,
        Shows.EVEN: 5 * n.jumps < 2 * n.pulses,
        Shows.UNBROKEN: enough and not (n.lapsed or n.bad or n.off_time or n.faint),
    }
    return sum(finding for finding, holds in found.items() if holds)


class PulseWindows:
    def __init__(self) -> None:
        self.past = deque[Counts](maxlen=ticks(max(WINDOWS_S)))  # newest first

    def step(
        self, lead: Lead, pulse: Tally, unmatched: Unmatched, oximetry: Oximetry, asystole_s: int
    ) -> Met:
        self.past.appendleft(counts(lead, pulse, unmatched, oximetry))
        met = {}
        for claim, (window_s, needs) in RULES.items():
            length = ticks(window_s) if window_s else spec.asystole_ticks(asystole_s)
            totals = Counts(*map(sum, zip(*islice(self.past, length), strict=True)))
            met[claim] = shown_by(totals, length) & needs == needs
        return Met(**met, stand_in=not (oximetry.spo2_valid and oximetry.pi_valid))
