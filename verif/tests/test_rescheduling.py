"""Neither the clock enables nor replay's rescheduling changes any output."""

from dataclasses import replace

import numpy as np
import pytest

from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.fuzzy import Part
from vitalvote.golden.spec.settings import Settings
from vitalvote.verif.conversion.convert import Module, simulated
from vitalvote.verif.conversion.rewriting import without_enables
from vitalvote.verif.recordings.recording import Signal
from vitalvote.verif.replay.compiled import Simulation
from vitalvote.verif.replay.controls import Host, inputs_for
from vitalvote.verif.replay.engines import port_codes
from vitalvote.verif.replay.events.design import read_design
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.faults import Fault
from vitalvote.verif.stimulus.synthetic import light
from vitalvote.verif.tests.wards import SECONDS, SINUS, TIME_S, TRUE_ALARMS


def busy_inputs():
    """Every port in use, through training, sensor faults and ventricular tachycardia."""
    recording, random = TRUE_ALARMS["vtach"](), np.random.default_rng(0)
    lead, pleth = (signal.values for signal in recording.signals)
    waves = {"V": -lead, "ABP": 70 + 40 * pleth, "RESP": np.sin(2 * TIME_S)}
    waves |= {"RED": light(SECONDS, SINUS, 1), "IR": light(SECONDS, SINUS, 2)}
    numbers = {"TEMP": 38, "IMPEDANCE": 50, "GLUCOSE1": 6, "GLUCOSE2": 6, "GLUCOSE3": 8}
    signals = [Signal(name, values, 250) for name, values in waves.items()]
    signals += [Signal(name, random.normal(x, 0.2, SECONDS), 1) for name, x in numbers.items()]
    faults = [Fault("V", "motion", 14, 22), Fault("PLETH", "missing", 20, 24)]
    wiring = wire(replace(recording, signals=(*recording.signals, *signals)), faults=faults)
    wiring = replace(wiring, traces=wiring.traces | {"ppg2": wiring.traces["ppg1"]})
    settings = Settings(training_s=5, fuzzy={"sets": {"sac_high": [1, 2, 3, 4]}})
    return inputs_for(wiring, settings, Host({7000: Alarm.VTACH}, broken=Part.LINK))


@pytest.mark.long
def test_replay_gives_the_outputs_of_a_plain_monitor_with_no_clock_enables():
    module, codes = simulated("monitor"), port_codes(busy_inputs())
    assert module.flat.count("ce) begin") > 0.8 * module.flat.count("posedge clk")
    plain = replace(module, text=without_enables(module.text))
    Simulation(simulated("core"))  # whose ROMs must not be taken for the monitor's
    replayed = Simulation(module).run(codes)
    assert all(values.any() for name, values in replayed.items() if name.endswith("_found"))
    np.testing.assert_equal(replayed, Simulation(plain, verbatim=True).run(codes))


# Two registers that swap, a shift register, a RAM that is read as it is written, an arm that runs
# for as long as its condition holds, logic that reads a later process, and a chain of logic that
# passes through one process three times.
KNOTS = """// Knots
module knots (
    input clk,
    input rst,
    input start,
    input [3:0] x,
    input hold,
    output reg done,
    output [7:0] y
);
reg [7:0] left;
reg [7:0] right;
reg [7:0] total;
reg [7:0] word;
reg [7:0] ram [0:15];
reg [7:0] line [0:2];
reg [7:0] first;
reg [7:0] second;
reg [7:0] last;
wire [7:0] mixed;
wire [7:0] remixed;
assign y = (last + word);
assign mixed = (first ^ total);
assign remixed = (second ^ left);
always @* begin: chain
    first = (left + 1);
    second = (mixed + right);
    last = (remixed + 1);
end
always @(posedge clk) begin: one
    done <= start;
    left <= (right + x);
end
always @(posedge clk) begin: other
    right <= left;
    if (hold) begin
        total <= (total + line[2]);
    end
end
always @(posedge clk) begin: shift
    integer i;
    if (start) begin
        ram[x] <= right;
        word <= ram[x];
        line[0] <= word;
        for (i = 0; i < 2; i = i + 1) begin
            line[(i + 1)] <= line[i];
        end
    end
end
endmodule
"""


def test_processes_that_read_each_other_see_the_values_from_before_the_edge():
    module, random = Module("knots", KNOTS), np.random.default_rng(0)
    given = {"x": random.integers(0, 16, 200).repeat(3), "hold": random.integers(0, 2, 600)}
    got = Simulation(module).run(given)
    assert len(set(got["y"])) > 100
    np.testing.assert_equal(got, Simulation(module, verbatim=True).run(given))


def test_a_port_of_64_bits_is_carried_whole():
    wide = KNOTS.replace("[3:0] x,", "[3:0] x,\n    input [63:0] mask,\n    output [63:0] turned,")
    wide = wide.replace("assign y", "assign turned = {mask[0], mask[63:1]};\nassign y")
    masks = np.random.default_rng(0).integers(1 << 62, size=50) * 2
    got = Simulation(Module("knots", wide)).run({"x": 0, "hold": 0, "mask": masks})
    np.testing.assert_array_equal(got["turned"], masks >> 1)
    assert set(got["cycles"]) == {1}


def test_verilog_that_is_not_understood_is_refused():
    with pytest.raises(RuntimeError, match=r"cannot be rescheduled: always @\(negedge"):
        read_design(Module("knots", KNOTS.replace("posedge", "negedge", 1)).flat)
