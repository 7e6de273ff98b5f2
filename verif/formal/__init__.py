"""Properties of the generated Verilog, and what proves them."""
