"""The errors that refuse a file as a whole."""

from hawse.pipeline.model.errors import HawseError

# The refusals that a file gets, in any format, when its export has not finished.
_CUT_OFF = frozenset({
    "csv_last_line_short", "csv_quote_never_closed", "file_damaged", "json_cut_off", "page_cut_off",
    "parquet_damaged", "text_bad_byte", "text_ends_in_zeros", "web_archive_cut_off", "xml_invalid",
})  # fmt: skip


class UnusableError(HawseError):
    """A file cannot be read. The caller turns this into an `InputError` that names the file."""

    @property
    def may_be_cut_off(self) -> bool:
        """Whether the file may be whole when it is read again later."""
        return self.message.key in _CUT_OFF


class NotATableError(UnusableError):
    """A file holds something other than a table. Among other files in a folder, it is skipped."""
