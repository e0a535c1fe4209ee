"""What the package raises and warns of."""


class InputError(ValueError):
    """An input that cannot be right. The message names it and says why."""


class NeverReachedError(InputError):
    """A target that the process approaches or turns away from, but does not reach."""


class RangeWarning(UserWarning):
    """A result from outside the range in which its model was measured or derived."""
