"""The longest frame that `monitor` can have, with every stage at its worst in the same frame."""

from vitalvote.golden.spec.formats import DEFAULT_WORDS as WORDS
from vitalvote.golden.spec.fuzzy import DEFAULT_TABLES
from vitalvote.golden.spec.safety import WATCHDOG_CYCLES
from vitalvote.hdl.arith import processor
from vitalvote.hdl.arith.calculator import CALCULATOR
from vitalvote.hdl.arith.compiler import compiled
from vitalvote.hdl.parts import part
from vitalvote.hdl.tops.links import Calculated, HeartVote, Sources
from vitalvote.hdl.tops.monitor_ports import MonitorPorts
from vitalvote.hdl.tops.monitor_program import MonitorProgram
from vitalvote.verif.benches.alarms import test_judge
from vitalvote.verif.benches.beats import test_beat_shapes
from vitalvote.verif.conversion.worker import quick_introspection
from vitalvote.verif.formal.latency import ENGINE_CYCLES, MOST

VERIFIES = ("SM-20",)
PANEL = 20  # and the handshakes between the stages


def calculator(later):
    sources = Sources(io := MonitorPorts(WORDS), WORDS)
    (links := Calculated(io, sources, WORDS)).later = later
    program = MonitorProgram(io, sources, HeartVote(io), links, WORDS, (), DEFAULT_TABLES)
    return compiled(program.step, CALCULATOR).code


def test_no_frame_of_monitor_can_outlast_its_watchdog(monkeypatch):
    """A detector's first run has no beat, and its opening is shorter than a beat."""
    codes = []

    def noted(*given):
        codes.append((found := compiled(*given)).code)
        return found

    monkeypatch.setattr(processor, "compiled", noted)
    with quick_introspection():
        part("monitor", WORDS).elaborate()
    lead, _, *pulses, swing, whole = (code.most_cycles for code in codes)
    first, second = calculator(False).most_cycles, calculator(True).most_cycles
    shapes = 3 * test_beat_shapes.BENCH.most_cycles  # of each lead, and of the signature
    beats = max(max(lead + ENGINE_CYCLES, first) + shapes, sum(pulses), swing)
    vote = MOST["rate_counter"] + MOST["correlator"] + MOST["decisions"]
    assert beats + second + vote + test_judge.BENCH.most_cycles + PANEL < WATCHDOG_CYCLES
    assert codes[-1].opening_cycles + whole + shapes + PANEL < WATCHDOG_CYCLES
