"""A day of synthetic signal through `monitor`, and its time counters taken to their ends."""
