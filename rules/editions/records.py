"""The base classes and number types of all tables of legal data."""

from typing import Annotated

from msgspec import Meta, Struct

Positive = Annotated[float, Meta(gt=0, le=1e9)]
Share = Annotated[float, Meta(gt=0, le=1)]
Years = Annotated[int, Meta(ge=0, le=100)]
Percent = Annotated[float, Meta(ge=0, lt=100)]


class Record(Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    """Data from a file, in which a mistyped key is an error."""


class Provision(Record, frozen=True, kw_only=True):
    provision: str
    source: str
