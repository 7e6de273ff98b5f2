"""What the design must do, and its safety measures. Each is stated here alone.

Benches, tests and proofs name these IDs. An ID is never used again for something else.
"""

from typing import NamedTuple


class Requirement(NamedTuple):
    id: str
    text: str
    hazard: str = ""  # against which a safety measure guards


def _numbered(prefix: str, rows: dict[int, tuple[str, ...]]) -> list[Requirement]:
    return [Requirement(f"{prefix}-{number:02}", *row) for number, row in rows.items()]


# fmt: off
FUNCTIONS = _numbered("RQ", {
    1: ("Each ECG lead gives its QRS complexes, and says which are ventricular.",),
    2: ("Each PPG and the arterial line give their pulses.",),
    3: ("A pacer pulse is not counted as a beat.",),
    4: ("Each channel gives a rate from its beats, and follows a true change of rate.",),
    5: ("The vote's case, code and severity are those of the truth table of Lakkamraju et al.",),
    6: ("Pearson's r is exact to its last bit, over a run of any length.",),
    7: ("Each source has one named state, and each pulse is traced to its QRS complex.",),
    8: ("Asystole, VF, VT and a pulse that stops raise a high alarm within 10 s.",),
    9: ("An arrhythmia alarm is checked against the other signals, and a rejection names its witness.",),
    10: ("Each alarm is shown and sounded by its priority, and obeys the two buttons.",),
    11: ("Atrial fibrillation, and beats that have no pulse, are reported.",),
    12: ("SpO2, respiration, pressure and temperature are voted, and alarm at their limits.",),
    13: ("A patient's signature is learned, and a departure from it is flagged.",),
    14: ("A sick patient is told from faulty equipment, and the faulty part is named.",),
    15: ("Glucose is read from several sensors, without those that are far from the rest.",),
    16: ("The Verilog does as its MyHDL does, and a top does as its golden model does.",),
    17: ("The bus keeps to AXI, and answers every access.",),
    18: ("Settings, signatures and telemetry that an earlier release stored still open.",),
})
MEASURES = _numbered("SM", {
    1: ("Two diverse channels are voted. One that fails the built-in test is taken out, and the other goes on.",
        "A broken sensor gives a wrong rate"),
    2: ("With no rate to vouch for, none is shown and an alarm sounds.",
        "There is no rate, and no alarm"),
    3: ("Only positive evidence rejects a lethal alarm.",
        "A true lethal alarm is rejected"),
    4: ("A witness must be the usual pulse, and an arrest's alarm is held until the patient's own beats are back.",
        "An arrest is silent, or its alarm ends too soon"),
    5: ("The decision is made twice, and the two are compared.",
        "An upset in the voter"),
    6: ("A high priority never waits, and the lethal alarms keep it whatever is set.",
        "A rule for quiet, or a setting, hushes a lethal alarm"),
    7: ("The life cycle and the annunciator are each built twice and compared.",
        "An upset hides an alarm"),
    8: ("A `done` that is high between frames counts as a difference.",
        "A stuck `done` freezes both copies in `monitor`"),
    9: ("Each copy starts when the other is done, so no two registers are alike, and carries attributes that keep it apart.",
        "Synthesis merges the copies"),
    10: ("Mode zero is safe, any mode differs from its copy, and a failure is latched as both a one and a zero.",
         "A flipped mode or state"),
    11: ("A detector's words have parity, and each run ends in a known answer. A channel that fails counts as `missing`, and starts afresh.",
         "A lost bit in a filter or a detector makes beats out of nothing"),
    12: ("A channel's timers have parity. One that fails is not believed until it agrees with the other again.",
         "A stuck bit in a channel's timing makes beats in asystole"),
    13: ("The network has signatures, parity and a known answer. Its leads count as `missing` until it is flushed.",
         "A weight, a word or a sum of the network is wrong"),
    14: ("Clipped light is invalid, the probe is tested, and pacer pulses are marked.",
         "A sensor gives a wrong number through its front end"),
    15: ("Sums are rebuilt from their windows.",
         "An upset stays in a running sum"),
    16: ("Intervals have parity, and the divider gives two known answers on every tick.",
         "A wrong interval, or a broken divider"),
    17: ("`core` has a second time-out on its rates, and `monitor`'s asystole alarm has its own.",
         "A stuck timer keeps a rate up through asystole"),
    18: ("Every word of the calculator has parity.",
         "A table, a signature or a rhythm's count decays"),
    19: ("On the bus, settings have ranges, one commit, a lock and parity. On a board they are constants.",
         "A setting is wrong, half changed, or decays"),
    20: ("A watchdog times each frame, and frames are counted twice.",
         "The core hangs or loses count"),
    21: ("`heartbeat` stops, for an outside watchdog. The bus also has a time-out.",
         "Frames or the clock stop"),
    22: ("A stated rate is resampled, and frames are counted by the clock where that is known.",
         "Samples come at another rate, which scales every heart rate"),
    23: ("Arithmetic saturates, or has a bound.",
         "Arithmetic overflows"),
    24: ("Each time counter is seen to reach its end, with no harm.",
         "A counter wraps badly"),
})
# fmt: on
REQUIREMENTS = (*FUNCTIONS, *MEASURES)
