// The AFE4490 as its pins show it. It looks at them on each edge of `clk`, and keeps its own time.
// `refusal` holds the first rule that the master broke; the chip then answers nothing more.
`timescale 1ns / 1ps
module afe4490_model #(
    parameter PERIOD_NS = 1000  // of clk
) (
    input clk,
    input powered,
    input signed [23:0] fast_ppm,  // its crystal's error
    input [23:0] stuck,  // register bits that always read as one
    input signed [23:0] red, infrared,
    input cs_n, sclk, mosi, reset_n,
    output miso, ready,
    output reg [3:0] refusal = 0
);
  localparam [3:0] REFUSE_DURING_RESET = 1, REFUSE_UNFINISHED = 2, REFUSE_WRONG_MODE = 3,
      REFUSE_WRITE_WHILE_READING = 4, REFUSE_READ_WITHOUT_ENABLE = 5, REFUSE_UNKNOWN_REGISTER = 6,
      REFUSE_BAD_TIMING = 7;

  reg [23:0] registers[0:48];
  reg [63:0] now = 0, awake_at = 0;
  reg signed [63:0] phase = 0, period;
  reg [31:0] incoming = 0;
  reg [23:0] outgoing = 0;
  reg [7:0] address = 0;
  reg reading = 0, out = 0, was_cs_n = 1, was_sclk = 0, was_mosi = 0, converted = 0;
  reg alive = 1, miso_now = 1, ready_now = 0;
  integer bits = 0, at;

  assign miso = miso_now, ready = ready_now;

  task refuse(input [3:0] rule);
    if (refusal == 0) refusal <= rule;
  endtask

  task restore;
    begin
      for (at = 0; at <= 48; at = at + 1) registers[at] = 0;
      reading = 0;
      phase = 0;
      awake_at = now + 1000000;
    end
  endtask

  // Windows lie in the period, a light is sampled while it is on, and a reset precedes a conversion.
  task check_timing;
    begin
      for (at = 1; at < 29; at = at + 2)
        if (registers[at] > registers[at+1] || registers[at+1] > registers[29])
          refuse(REFUSE_BAD_TIMING);
      for (at = 1; at < 8; at = at + 6)
        if (registers[at] < registers[at+2] || registers[at+1] > registers[at+3])
          refuse(REFUSE_BAD_TIMING);
      for (at = 13; at < 21; at = at + 2)
        if (registers[at] <= registers[at+9]) refuse(REFUSE_BAD_TIMING);
    end
  endtask

  task obey;
    if (address > 48) refuse(REFUSE_UNKNOWN_REGISTER);
    else if (address == 0) begin
      reading = incoming[0];
      if (incoming[3]) restore;
    end else if (reading) begin
      if (incoming[23:0] != 0) refuse(REFUSE_WRITE_WHILE_READING);
    end else if (address > 41) refuse(REFUSE_READ_WITHOUT_ENABLE);
    else registers[address[5:0]] = incoming[23:0];
  endtask

  function [23:0] measured(input signed [23:0] light, input [7:0] current);
    measured = current == 0 ? 24'd0 : light > 2097151 ? 24'h1FFFFF : {2'b00, light[21:0]};
  endfunction

  initial restore;

  always @(posedge clk) begin
    now = now + PERIOD_NS;
    converted = 0;
    alive = powered && (alive || reset_n === 0);  // after a loss of power it needs a reset
    if (!alive || reset_n !== 1) begin
      restore;
      bits = 0;
    end else begin
      if (registers[30][8]) begin
        period = (64'sd1 + registers[29]) * 64'sd250_000000;  // in millionths of a ns
        phase = phase + PERIOD_NS * (64'sd1000000 + fast_ppm);
        if (phase >= period) begin
          phase = phase - period;
          check_timing;
          registers[46] = measured(red, registers[34][7:0]);
          registers[47] = measured(infrared, registers[34][15:8]);
          converted = 1;
        end
      end
      if (!cs_n && was_cs_n) begin
        if (now < awake_at) refuse(REFUSE_DURING_RESET);
        if (sclk) refuse(REFUSE_WRONG_MODE);
        bits = 0;
        outgoing = 0;
      end else if (cs_n && !was_cs_n) begin
        if (bits != 32) refuse(REFUSE_UNFINISHED);
        else obey;
      end else if (!cs_n && sclk && !was_sclk) begin
        if (mosi != was_mosi) refuse(REFUSE_WRONG_MODE);
        incoming = {incoming[30:0], mosi};
        bits = bits + 1;
        if (bits == 8) begin
          address = incoming[7:0];
          if (reading && address <= 48) outgoing = registers[address[5:0]] | stuck;
        end
      end else if (!cs_n && !sclk && was_sclk) {out, outgoing} = {outgoing, 1'b0};
    end
    {was_cs_n, was_sclk, was_mosi} = {cs_n !== 0 || !alive, sclk, mosi};
    // The board pulls up a pin that nothing drives. ADC_RDY is high for one look only.
    miso_now <= !alive || refusal != 0 || cs_n !== 0 || out;
    ready_now <= !alive || (converted && refusal == 0);
  end
endmodule
