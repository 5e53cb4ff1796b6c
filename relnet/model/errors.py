"""The errors that relnet raises."""


class RelnetError(Exception):
    """The base of every error that relnet raises on purpose."""


class InputError(RelnetError, ValueError):
    """A file, a value or an option is wrong or ambiguous. The message says what to fix."""


class LimitError(RelnetError):
    """The question has no answer within the time or memory allowed."""


class TimeLimitError(LimitError):
    """The limit that was reached is the one on time."""


class NotApplicableError(InputError):
    """The method doesn't cover this question. The message is the reason, as a clause."""
