"""Choosing the weight tables from labelled recordings, and cross-validating them."""
