"""Whole designs."""
