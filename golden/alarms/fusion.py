"""The viability check of Su et al. (2018), and the findings on which their rules rest."""

from collections import deque
from operator import add, sub
from typing import NamedTuple

from ..beats.beat_tally import Tally
from ..diagnosis.oximeter import Oximetry
from ..spec import alarms as spec
from .findings import Lead


class Counts(NamedTuple):
    complexes: int = 0
    noisy: int = 0  # complexes at a quality level over 1
    pvcs: int = 0
    pulses: int = 0
    bad: int = 0
    off_time: int = 0
    jumps: int = 0
    abnormal: int = 0  # ticks, as are the rest
    lapsed: int = 0
    hypoxic: int = 0
    weak: int = 0


class Fused(NamedTuple):
    """Over the validation window."""

    viable: bool = False
    robust: bool = False  # median SpO2 over 90% and perfusion index over 1, where they exist
    stand_in: bool = False  # one of them does not
    good: bool = False  # 80% of the pulses are
    regular: bool = False
    abnormal: bool = False  # some pulse is
    matched: bool = False  # there are ventricular beats, and each complex has its pulse
    noisy: bool = False  # over half of the complexes are
    spurious: bool = False  # some complexes have no pulse
    even: bool = False  # under 40% of the pulse intervals differ from the last by over 80 ms
    unbroken: bool = False  # lately, no pulse is missing or unlike the rest, and they are strong


class Fusion:
    def __init__(self) -> None:
        self.window = deque([Counts()] * spec.FUSION_TICKS)
        self.total = Counts()
        self.in_step = self.unbroken = 0

    def step(self, lead: Lead, pulse: Tally, oximetry: Oximetry) -> Fused:
        spo2, pi = oximetry.spo2, oximetry.pi
        hypoxic = oximetry.spo2_valid and spo2 <= spec.SPO2_FOR_REJECTION
        self.window.append(
            Counts(
                lead.tally.beats,
                lead.tally.beats * (lead.level > spec.CLEAN_LEVEL),
                lead.rhythms.pvcs,
                *(pulse.beats, pulse.unfit, pulse.off_time, pulse.jumps),
                *(pulse.abnormal, pulse.lapsed, hypoxic),
                oximetry.pi_valid and pi <= spec.PI_FOR_REJECTION,
            )
        )
        n = self.total = Counts(
            *map(sub, map(add, self.total, self.window[-1]), self.window.popleft())
        )
        enough = n.pulses >= spec.FEWEST_BEATS
        good = enough and 5 * n.bad <= n.pulses
        one_each = abs(n.complexes - n.pulses) <= 1

        # Only two clean signals can show whether they carry the same rhythm.
        if good and n.complexes >= spec.FEWEST_BEATS and not n.noisy:
            self.in_step = min(max(self.in_step + (1 if one_each else -1), 0), spec.VIABLE_MOST)
        broken = pulse.lapsed or pulse.unfit or pulse.off_time
        self.unbroken = 0 if broken else self.unbroken + 1
        strong = (
            (oximetry.pi_valid and pi > spec.PI_FOR_MISSED_BEAT)
            or (oximetry.spo2_valid and not hypoxic)
            or not (oximetry.pi_valid or oximetry.spo2_valid)
        )
        return Fused(
            viable=self.in_step >= spec.VIABLE_TICKS
            and not (oximetry.spo2_valid and oximetry.spo2 < spec.SPO2_FOR_FUSION),
            robust=2 * max(n.hypoxic, n.weak) < spec.FUSION_TICKS,
            stand_in=not (oximetry.spo2_valid and oximetry.pi_valid),
            good=good,
            regular=enough and not n.lapsed and 8 * n.off_time <= n.pulses,
            abnormal=n.abnormal > 0,
            matched=n.pvcs >= spec.RUN_BEATS and one_each,
            noisy=2 * n.noisy > n.complexes,
            spurious=n.complexes > n.pulses,
            even=5 * n.jumps < 2 * n.pulses,
            unbroken=self.unbroken >= spec.MISSED_BEAT_TICKS and strong,
        )
