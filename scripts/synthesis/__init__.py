"""From Verilog to netlists, placements and bitstreams, by Yosys and nextpnr.

Both devices run out of LUTs first. So logic is mapped for area, many times over on the iCE40, with
a bound on its depth, and short adders become plain logic. A comparison uses a carry chain alone, or
with a constant no chain, and a clear uses a flip-flop's own reset. In a design that nearly fills
the UP5K, idle DSP blocks hold plain registers. On the ECP5, carry chains have no spare cell at
either end.
"""
