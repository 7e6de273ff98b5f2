"""Models of the two ECP5 cells that Yosys has none of, in the modes that it uses."""


def pins(name, count):
    return ", ".join(f"{name}{n}" for n in reversed(range(count)))


def ram_port(side):
    """Words of 1, 2 and 4 bits lie in the low eight bits of a byte of nine."""
    return f"""
wire [13:0] at_{side} = {{{pins(f"AD{side}", 14)}}};
wire [17:0] in_{side} = {{{pins(f"DI{side}", 18)}}};
reg [35:0] out_{side};
localparam BITS_{side} = DATA_WIDTH_{side};
wire [10:0] byte_{side} = at_{side}[13:3] & ~(BITS_{side} == 36 ? 3 : BITS_{side} == 18);
wire [2:0] low_{side} = BITS_{side} < 9 ? at_{side}[2:0] & ~(BITS_{side} - 1) : 0;
always @(posedge CLK{side}) begin
    if (CE{side} && WE{side} && BITS_{side} <= 9)
        bytes[byte_{side}][low_{side} +: BITS_{side} <= 9 ? BITS_{side} : 9] <= in_{side};
    for (int n = 0; n < BITS_{side} / 9; n++)
        if (CE{side} && WE{side} && BITS_{side} > 9 && at_{side}[n])
            bytes[byte_{side} + n] <= (BITS_{side} == 36 ? {{in_B, in_A}} : in_{side}) >> 9 * n;
    if (RST{side}) out_{side} <= 0;
    else if (CE{side} && !(WE{side} && WRITEMODE_{side} == "NORMAL"))
        out_{side} <= WE{side} && WRITEMODE_{side} == "WRITETHROUGH" ? in_{side} :
            {{{", ".join(f"bytes[11'(byte_{side} + {n})]" for n in (3, 2, 1, 0))}}} >> low_{side};
end"""


PAGES = [f"INITVAL_{n:02X}" for n in reversed(range(64))]
SIDE_PINS = [
    f"CLK{x}, CE{x}, OCE{x}, WE{x}, RST{x}, {pins(f'CS{x}', 3)}, {pins(f'AD{x}', 14)}, "
    + pins(f"DI{x}", 18)
    for x in "AB"
]
MODELS = f"""
module DP16KD (input {", ".join(SIDE_PINS)}, output {pins("DOA", 18)}, {pins("DOB", 18)});
parameter DATA_WIDTH_A = 18, DATA_WIDTH_B = 18, WRITEMODE_A = "NORMAL", WRITEMODE_B = "NORMAL";
parameter REGMODE_A = "", REGMODE_B = "", CSDECODE_A = "", CSDECODE_B = "", GSR = "";
parameter CLKAMUX = "", CLKBMUX = "", RESETMODE = "", ASYNC_RESET_RELEASE = "";
parameter [319:0] {", ".join(f"{page} = 0" for page in PAGES)};
localparam [20479:0] FIRST = {{{", ".join(PAGES)}}};
reg [8:0] bytes [0:2047];
initial for (int n = 0; n < 2048; n++) bytes[n] = FIRST[n / 2 * 20 + n % 2 * 9 +: 9];
{ram_port("A")}
{ram_port("B")}
assign {{{pins("DOB", 18)}, {pins("DOA", 18)}}} =
    DATA_WIDTH_B == 36 ? out_B : {{out_B[17:0], out_A[17:0]}};
endmodule

module MULT18X18D (input {", ".join(pins(x, 18) for x in "ABC")},
    SIGNEDA, SIGNEDB, SOURCEA, SOURCEB, output {pins("P", 36)});
assign {{{pins("P", 36)}}} =
    $signed({{SIGNEDA & A17, {pins("A", 18)}}}) * $signed({{SIGNEDB & B17, {pins("B", 18)}}});
endmodule
"""
