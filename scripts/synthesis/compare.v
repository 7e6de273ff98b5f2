// A Yosys technology map. Yosys builds <= and >= from a carry chain and a test for equality. As the
// negation of <, each needs the chain alone.
(* techmap_celltype = "$le $ge $gt" *)
module compare_by_less (A, B, Y);
    parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
    parameter _TECHMAP_CELLTYPE_ = "";
    input [A_WIDTH-1:0] A;
    input [B_WIDTH-1:0] B;
    output [Y_WIDTH-1:0] Y;
    wire less;
    generate
        if (_TECHMAP_CELLTYPE_ == "$ge")
            \$lt #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH),
                   .Y_WIDTH(1)) chain (.A(A), .B(B), .Y(less));
        else
            \$lt #(.A_SIGNED(B_SIGNED), .B_SIGNED(A_SIGNED), .A_WIDTH(B_WIDTH), .B_WIDTH(A_WIDTH),
                   .Y_WIDTH(1)) chain (.A(B), .B(A), .Y(less));
    endgenerate
    assign Y = {1'b0, _TECHMAP_CELLTYPE_ == "$gt" ? less : !less};
endmodule
