"""Synthetic patients, test waves and sensor faults."""
