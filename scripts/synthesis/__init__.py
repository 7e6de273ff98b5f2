"""From Verilog to netlists, placements and bitstreams, by Yosys and nextpnr."""
