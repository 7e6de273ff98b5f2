"""What the pulse showed in each alarm's own window, and so which published rules are met."""

from ...golden.spec import alarms as spec
from ...golden.spec.oximetry import PERFUSION, SPO2
from ...golden.spec.published import FEWEST_PULSES, RULES, WINDOWS_S, Shows
from ...golden.spec.timing import ticks
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..ports import Seconds, Tally
from ..signals import Wire
from ..voting.ports import Unmatched
from .ports import Lead, Met, Oximetry

# What is counted in a tick, as in the golden model's `Counts`. A tick's word has two bits for each.
FIELDS = 14
COMPLEXES, NOISY, PVCS, ALONE, UNTRACED, PULSES, BAD, OFF_TIME, JUMPS = range(9)
ABNORMAL, LAPSED, HYPOXIC, WEAK, FAINT = range(9, FIELDS)
LENGTHS = tuple(map(ticks, WINDOWS_S))
RING = 1 << max(LENGTHS).bit_length()
LOW_SPO2 = SPO2.code(spec.SPO2_FOR_REJECTION)
WEAK_PI, FAINT_PI = map(PERFUSION.code, (spec.PI_FOR_REJECTION, spec.PI_FOR_MISSED_BEAT))
SHORTEST_S, LONGEST_S = spec.ASYSTOLE_S


@calculated("pulse_windows")
class PulseWindows(State):
    """One tick. Only `count` reads its inputs, so the long part can wait for an idle frame."""

    def __init__(self) -> None:
        self.past, self.slot = [0] * RING, 0
        self.totals, self.n = [0] * (FIELDS * len(LENGTHS)), [0] * FIELDS
        self.shown, self.stand_in = [0] * len(LENGTHS), False

    def step(
        self,
        lead: Lead,
        pulse: Tally,
        unmatched: Unmatched,
        oximetry: Oximetry,
        asystole_s: Seconds,
        met: Met,
    ) -> None:
        self.count(lead, pulse, unmatched, oximetry)
        self.weigh(asystole_s, met)

    def weigh(self, asystole_s: int, met: Met) -> None:
        word = at = 0
        for field in range(FIELDS):
            word = (word << 2) + self.n[FIELDS - 1 - field]
        self.slot = self.slot + 1 & RING - 1
        self.past[self.slot] = word
        for window in range(len(LENGTHS)):
            new = word
            old = self.past[self.slot - LENGTHS[window] & RING - 1]
            for field in range(FIELDS):
                self.totals[at] = self.n[field] = (new & 3) - (old & 3) + self.totals[at]
                new >>= 2
                old >>= 2
                at += 1
            self.shown[window] = self.findings(LENGTHS[window])

        pause = min(max(asystole_s, SHORTEST_S), LONGEST_S) - SHORTEST_S
        for CLAIM, (WINDOW_S, NEEDS) in RULES.items():
            self.meet(
                WINDOWS_S.index(WINDOW_S) if WINDOW_S else pause, int(NEEDS), vars(met)[CLAIM]
            )
        met.stand_in.next = self.stand_in

    def meet(self, window: int, needs: int, met: Wire) -> None:
        met.next = self.shown[window] & needs == needs

    def count(self, lead: Lead, pulse: Tally, unmatched: Unmatched, oximetry: Oximetry) -> None:
        N, X = self.n, oximetry
        N[COMPLEXES] = lead.tally.beats
        N[NOISY] = lead.level > spec.CLEAN_LEVEL and lead.tally.beats
        N[PVCS] = lead.rhythms.pvcs
        N[ALONE] = unmatched.complexes
        N[UNTRACED] = unmatched.pulses
        N[PULSES] = pulse.beats
        N[BAD] = pulse.unfit
        N[OFF_TIME] = pulse.off_time
        N[JUMPS] = pulse.jumps
        N[ABNORMAL] = pulse.abnormal
        N[LAPSED] = pulse.lapsed
        N[HYPOXIC] = X.spo2_valid and X.spo2 <= LOW_SPO2
        N[WEAK] = X.pi_valid and X.pi <= WEAK_PI
        N[FAINT] = N[HYPOXIC] if X.spo2_valid else X.pi_valid
        if X.pi_valid and X.pi > FAINT_PI:
            N[FAINT] = 0
        self.stand_in = not (X.spo2_valid and X.pi_valid)

    def findings(self, length: int) -> int:
        N = self.n
        shows = 0
        if max(N[HYPOXIC], N[WEAK]) * 2 < length:
            shows = Shows.ROBUST
        if N[PULSES] >= FEWEST_PULSES:
            if N[PULSES] >= N[BAD] * 5:
                shows += Shows.GOOD
            if not N[LAPSED] and N[PULSES] >= N[OFF_TIME] * 8:
                shows += Shows.REGULAR
            if not N[LAPSED] + N[BAD] + N[OFF_TIME] + N[FAINT]:
                shows += Shows.UNBROKEN
        if not N[ABNORMAL]:
            shows += Shows.NORMAL
        if N[PVCS] < spec.RUN_BEATS or N[ALONE] + N[UNTRACED]:
            shows += Shows.UNMATCHED
        if N[NOISY] * 2 > N[COMPLEXES]:
            shows += Shows.NOISY
        if N[ALONE]:
            shows += Shows.SPURIOUS
        if N[JUMPS] * 5 < N[PULSES] * 2:
            shows += Shows.EVEN
        return shows
