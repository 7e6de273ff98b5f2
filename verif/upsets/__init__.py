"""Faults in the running Verilog's own registers, and what comes of them."""
