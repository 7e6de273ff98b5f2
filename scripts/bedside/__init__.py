"""The live window of `vitalvote watch --web`."""
