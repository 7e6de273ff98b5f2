"""Detection, validation and annunciation of alarms."""
