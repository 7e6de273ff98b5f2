"""The threshold comparator."""


def limits(bpm: float, valid: bool, low_bpm: float, high_bpm: float) -> bool:
    """Whether there is a rate, and it lies strictly between the limits."""
    return valid and low_bpm < bpm < high_bpm
