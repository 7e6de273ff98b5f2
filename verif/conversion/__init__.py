"""From MyHDL to Verilog with a module for each block, and reading that Verilog back."""
