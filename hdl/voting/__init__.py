"""From two channels' rates to one that can be vouched for."""
