"""The suites of `vitalvote evaluate`. Each module has a `SUITE`; see docs/results.md."""
