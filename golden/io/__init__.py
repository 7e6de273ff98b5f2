"""What stands between a converter and the frames."""
