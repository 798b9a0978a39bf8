"""The former home of the result tables' columns, until its users have moved."""

from hawse.validators.schemas import *  # noqa: F403
from hawse.validators.schemas import PUBLISHED

COLUMNS = {name: tuple(it.columns) for name, it in PUBLISHED.items() if name != "items"}
