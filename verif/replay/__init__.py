"""Conversion to Verilog, and that Verilog compiled and driven at full speed."""
