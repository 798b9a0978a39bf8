"""The rows of the workings `checks`."""

from typing import Any

import pyarrow as pa

from hawse.pipeline.describe.wording.sentences import Wording

CheckLine = dict[str, Any]


def check_lines(checks: pa.Table, say: Wording) -> pa.Table:
    """Return the rows as they are. The derivation words them."""
    return checks
