"""The floating-point reference, laid out like hdl/."""
