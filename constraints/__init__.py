"""Pins and clocks, one file for each board."""
