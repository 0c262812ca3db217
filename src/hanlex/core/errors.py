"""The error that a user's mistake raises."""


class HanlexError(Exception):
    """Something the user can put right. The message names the place, the cause and the remedy."""


class Terminated(KeyboardInterrupt):
    """SIGTERM, which ends the work as Ctrl-C does."""
