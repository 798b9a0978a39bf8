"""Errors, warnings and notes as a key and facts. They are worded last, in the reader's language.

The sentences stand under `[message]` in the files of `templates/wording/`.
"""

import errno
from contextvars import ContextVar

from hawse import templates
from hawse.validators.vocabulary import LANGUAGES

# The language that the running command was given with `--lang`.
command_language: ContextVar[str] = ContextVar("command_language", default="en")

KEY_OF_ERRNO = {
    errno.EACCES: "os_denied",
    errno.ENOENT: "os_no_file",
    errno.ENOSPC: "os_disk_full",
    errno.EROFS: "os_read_only",
    errno.EISDIR: "os_is_folder",
    errno.ENOTDIR: "os_not_a_folder",
}


class Message:
    """The key of a sentence, and the facts that fill its placeholders.

    A fact is printed as it is, with these exceptions:

    - Another `Message`, or a `HawseError`, is worded in the same language.
    - An `OSError` gives its reason, such as "Permission denied".
    - `{count:,}` groups thousands, with a comma in English and otherwise with a space.
    - A list or tuple is joined by commas. `{names:or}` and `{names:and}` put that word before
      the last item.
    """

    def __init__(self, key: str, /, **facts: object) -> None:
        self.key = key
        self.facts = facts

    def worded(self, language: str | None = None) -> str:
        """Return the sentence in this language, by default that of the running command."""
        language = language or command_language.get()
        if language not in LANGUAGES:
            language = "en"
        sentence = templates.wording(language)[f"message.{self.key}"]
        return sentence.format_map({name: _Fact(it, language) for name, it in self.facts.items()})

    def __str__(self) -> str:
        return self.worded("en")

    def __repr__(self) -> str:
        return f"Message({self.key!r}, **{self.facts!r})"


class _Fact:
    """A value that `str.format` prints in one language."""

    def __init__(self, value: object, language: str) -> None:
        self.value = value
        self.language = language

    def __format__(self, style: str) -> str:
        match self.value:
            case (Message() as message) | Exception(message=Message() as message):  # type: ignore[misc]
                return message.worded(self.language)
            case OSError(errno=int(number)) if number in KEY_OF_ERRNO:
                return Message(KEY_OF_ERRNO[number]).worded(self.language)
            case OSError(strerror=str(reason)):
                return reason
            case int(number) if style == "," and self.language != "en":
                return f"{number:,}".replace(",", "\N{NO-BREAK SPACE}")
            case list(values) | tuple(values):
                items = [format(_Fact(value, self.language)) for value in values]
                if not style or len(items) < 2:
                    return ", ".join(items)
                word = templates.wording(self.language)[f"joining.{style}"]
                return f"{', '.join(items[:-1])} {word} {items[-1]}"
        return format(self.value, style)
