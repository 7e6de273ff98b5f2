// A Yosys technology map for adders on the ECP5. nextpnr spends two LUTs on each carry that enters
// a chain, and two on each that leaves one. Here none does: the first LUT makes its carry from the
// lowest bits alone, and the last carry is read as one more bit of the sum.
(* techmap_celltype = "$alu" *)
module ecp5_carry (A, B, CI, BI, X, Y, CO);
    parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
    parameter _TECHMAP_CONSTMSK_CI_ = 0, _TECHMAP_CONSTVAL_CI_ = 0;
    parameter _TECHMAP_CONSTMSK_BI_ = 0, _TECHMAP_CONSTVAL_BI_ = 0;
    (* force_downto *) input [A_WIDTH-1:0] A;
    (* force_downto *) input [B_WIDTH-1:0] B;
    input CI, BI;
    (* force_downto *) output [Y_WIDTH-1:0] X, Y, CO;

    // A short adder is smaller as plain logic.
    wire _TECHMAP_FAIL_ = Y_WIDTH <= 5 || !(_TECHMAP_CONSTMSK_CI_ && _TECHMAP_CONSTMSK_BI_);

    localparam LUTS = (Y_WIDTH + 2) / 2 * 2;
    localparam [15:0] ADD = 16'h96aa;  // with D high, A ^ B ^ C; its lowest four bits generate A
    localparam [15:0] FIRST = _TECHMAP_CONSTVAL_BI_ ? (_TECHMAP_CONSTVAL_CI_ ? 4'hb : 4'h2)
                                                    : (_TECHMAP_CONSTVAL_CI_ ? 4'he : 4'h8);

    wire [Y_WIDTH-1:0] a_wide, b_wide;
    \$pos #(.A_SIGNED(A_SIGNED), .A_WIDTH(A_WIDTH), .Y_WIDTH(Y_WIDTH)) widen_a (.A(A), .Y(a_wide));
    \$pos #(.A_SIGNED(B_SIGNED), .A_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH)) widen_b (.A(B), .Y(b_wide));
    wire [LUTS-1:0] a = {2'b00, a_wide}, b = {BI, BI, b_wide}, sum;
    wire [LUTS:0] carry;

    CCU2C #(.INIT0(FIRST), .INIT1(ADD), .INJECT1_0("NO"), .INJECT1_1("NO")) first (
        .A0(a[0]), .B0(b[0]), .C0(1'b1), .D0(1'b1), .A1(a[1]), .B1(b[1]), .C1(BI), .D1(1'b1),
        .S1(sum[1]), .COUT(carry[2]));
    genvar i;
    generate for (i = 2; i < LUTS; i = i + 2) begin: pair
        CCU2C #(.INIT0(ADD), .INIT1(ADD), .INJECT1_0("NO"), .INJECT1_1("NO")) next (
            .A0(a[i]), .B0(b[i]), .C0(BI), .D0(1'b1), .A1(a[i+1]), .B1(b[i+1]), .C1(BI), .D1(1'b1),
            .CIN(carry[i]), .S0(sum[i]), .S1(sum[i+1]), .COUT(carry[i+2]));
    end endgenerate

    assign X = a_wide ^ b_wide ^ {Y_WIDTH{BI}};
    assign Y = {sum[Y_WIDTH-1:1], X[0] ^ CI};
    assign CO = sum[Y_WIDTH:1] ^ (X >> 1);
endmodule
