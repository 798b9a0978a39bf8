"""Settings and rule data as another version of Hawse stored them, in the shape that they have now.

In a user's file an unknown key is a typing error. In a stored run it is only another version.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

T = TypeVar("T")


def restored(stored: Any, shape: type[T], today: Callable[[], Any] = dict) -> T:
    """Convert stored data to `shape`. Drop unknown keys, and take missing ones from `today()`."""
    try:
        return msgspec.convert(stored, shape)
    except msgspec.ValidationError:
        fitted = _fitted(stored, inspect.type_info(shape), msgspec.to_builtins(today()))
        return msgspec.convert(fitted, shape)


def _fitted(stored: Any, shape: inspect.Type, today: Any) -> Any:
    """Drop the unknown keys and add the missing ones, at every depth of the stored data."""
    known = today if isinstance(today, dict) else {}
    match shape, stored:
        case inspect.Metadata(), _:
            return _fitted(stored, shape.type, today)
        case inspect.UnionType(), _:
            for each in shape.types:
                stored = _fitted(stored, each, today)
        case inspect.StructType(), dict():
            added = {f.name: known[f.name] for f in shape.fields if f.required and f.name in known}
            return added | {
                field.name: _fitted(stored[field.name], field.type, known.get(field.name))
                for field in shape.fields
                if field.name in stored
            }
        case inspect.DictType(), dict():
            return {
                key: _fitted(value, shape.value_type, known.get(key))
                for key, value in stored.items()
            }
        case inspect.VarTupleType() | inspect.ListType(), list():
            return [_fitted(item, shape.item_type, None) for item in stored]
    return stored
