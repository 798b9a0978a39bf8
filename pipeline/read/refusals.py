"""The errors that refuse a file as a whole."""

from hawse.pipeline.model.errors import HawseError


class UnusableError(HawseError):
    """A file cannot be read. The caller turns this into an `InputError` that names the file."""


class NotATableError(UnusableError):
    """A file holds something other than a table. Among other files in a folder, it is skipped."""
