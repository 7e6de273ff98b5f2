"""The `vitalvote` command."""
