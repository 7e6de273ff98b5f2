"""The one exception that is the user's to fix."""


class VitalvoteError(Exception):
    """Bad input or a missing tool. The message is one line and names the cause."""
