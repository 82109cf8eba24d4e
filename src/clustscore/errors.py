"""The exception and warning types."""


class InputError(ValueError):
    """The input cannot be scored as it stands. The message gives the cause and the way out."""


class DegenerateWarning(RuntimeWarning):
    """An index's formula divides by zero on this table, so its score is 0 by convention."""


class CoverageWarning(UserWarning):
    """An interval may hold the true score less often than its confidence level says."""


class MissingExtraError(ImportError):
    """A feature needs a package that is not installed. The message says how to install it."""
