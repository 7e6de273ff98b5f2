"""The suites of `vitalvote evaluate`. Each module has a `SUITE`; docs/results.md has the methods."""
