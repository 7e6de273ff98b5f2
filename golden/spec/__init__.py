"""Formats, codes, thresholds and settings, shared by the reference and the hardware."""
