"""Recordings, synthetic patients and sensor faults."""
