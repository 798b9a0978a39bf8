"""Why a file is refused as a whole."""


class UnusableError(Exception):
    """Why a file cannot be read. The caller adds its name."""


class NotATableError(UnusableError):
    """A file that is something else than a table: harmless among others in a folder."""


class LockedError(UnusableError):
    def __init__(self) -> None:
        super().__init__("it is protected by a password. Save a copy without one")


class DamagedError(UnusableError):
    def __init__(self) -> None:
        super().__init__("it is cut off, damaged, or not the kind of file that its name says")


class NestedError(UnusableError):
    def __init__(self) -> None:
        super().__init__("its parts are nested too deep")
