"""A wrapper that lets a block with more ports than the package has pins be placed."""

from ...verif.conversion.convert import Module


def framed(module: Module) -> str:
    """Inputs come from one shift register and outputs go into another, so all are in use."""
    inputs, outputs = (
        [(port.name, port.bits) for port in module.ports(direction) if port.name != "clk"]
        for direction in ("input", "output")
    )
    links, widths = [], []
    for bus, ports in (("given", inputs), ("result", outputs)):
        low = 0
        for name, bits in ports:
            links.append(f".{name}({bus}[{low + bits - 1}:{low}])")
            low += bits
        widths.append(low)
    return f"""module framed (input clk, input serial_in, output serial_out);
reg [{widths[0] - 1}:0] given;
reg [{widths[1] - 1}:0] signature;
wire [{widths[1] - 1}:0] result;
always @(posedge clk) given <= {{given, serial_in}};
always @(posedge clk) signature <= (signature >> 1) ^ result;
assign serial_out = signature[0];
{module.name} block (.clk(clk), {", ".join(links)});
endmodule
"""
