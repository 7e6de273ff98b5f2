"""Stimulus, replay, scoring and tests."""
