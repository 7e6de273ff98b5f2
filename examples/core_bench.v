// Gives `core` the frames in samples.txt, an ECG in microvolts and a pulse on each line, and prints
// each half second's vote. docs/tutorial.md goes through it.
`timescale 1ns/1ps

module core_bench;
    parameter RATE_FRAC = 4;  // as rate_frac in the settings

    reg clk = 0, rst = 1, frame_valid = 0;
    reg signed [23:0] ecg, ppg;
    wire frame_ready, done, tick, vote_valid, vote_alarm;
    wire [8 + RATE_FRAC:0] vote_bpm;
    integer file, frames = 0;

    core_configured dut (
        .clk(clk), .rst(rst),
        .frame_valid(frame_valid), .frame_ready(frame_ready), .done(done), .tick(tick),
        .ecg_value(ecg), .ecg_valid(1'b1), .ppg_value(ppg), .ppg_valid(1'b1),
        .pacer_pulse(1'b0),
        .vote_bpm(vote_bpm), .vote_valid(vote_valid), .vote_alarm(vote_alarm)
    );

    always #5 clk = !clk;

    // The core counts time in frames, so a bench need not wait 4 ms between them.
    initial begin
        file = $fopen("samples.txt", "r");
        repeat (2) @(negedge clk);
        rst = 0;
        @(negedge clk);
        while ($fscanf(file, "%d %d", ecg, ppg) == 2) begin
            while (!frame_ready) @(negedge clk);
            frame_valid = 1;
            @(negedge clk) frame_valid = 0;
            while (!done) @(negedge clk);
            frames = frames + 1;
            if (tick && vote_valid)
                $display("%4.1f s  %6.2f bpm  alarm %b",
                         frames / 250.0, vote_bpm / 2.0 ** RATE_FRAC, vote_alarm);
            else if (tick)
                $display("%4.1f s  no rate     alarm %b", frames / 250.0, vote_alarm);
        end
        $finish;
    end
endmodule
