"""Arithmetic parts."""
