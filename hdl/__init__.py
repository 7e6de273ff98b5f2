"""The hardware, in MyHDL. docs/verilog.md gives the conventions that every block follows."""
