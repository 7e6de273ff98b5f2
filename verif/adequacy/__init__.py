"""How good the benches are: the mutants that they kill, and the Verilog that they cover."""
