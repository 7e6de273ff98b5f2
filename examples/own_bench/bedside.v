// A design of your own around `core`, with other names for its ports, and fewer of them.
module bedside (
    input wire clock,
    input wire reset,
    input wire sample,
    input wire signed [23:0] lead,
    input wire signed [23:0] finger,
    output wire ready,
    output wire [12:0] rate,
    output wire rate_known,
    output wire lamp
);

core_configured monitor (
    .clk(clock),
    .rst(reset),
    .frame_valid(sample),
    .ecg_value(lead),
    .ecg_valid(1'b1),
    .ppg_value(finger),
    .ppg_valid(1'b1),
    .pacer_pulse(1'b0),
    .done(ready),
    .vote_bpm(rate),
    .vote_valid(rate_known),
    .vote_alarm(lamp)
);

endmodule
