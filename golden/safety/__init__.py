"""What the measures against hardware faults show while there is none."""
