"""From samples to beats, and from beats to a rate."""
