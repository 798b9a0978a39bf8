"""Which formation each column of item 15 is about, in a table that has a row for each vessel."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from hawse.pipeline.read.layout.headers.matching import Meaning


def formation_columns(options: Sequence[Sequence[Meaning]]) -> dict[int, Meaning]:
    """Return the meaning of each column of item 15, with the number of its formation.

    Where the headers have no such number, the second "15 Length" is the second formation's. A
    label that is repeated less often than the others could be any formation's, and is left out.
    """
    numbered: dict[tuple[int, str], list[int]] = defaultdict(list)
    for column, found in enumerate(options):
        if found and found[0].in_item_15:
            numbered[found[0].formation, found[0].field].append(column)
    groups = max((len(at) for (number, _), at in numbered.items() if not number), default=0)
    highest = max((number for number, _ in numbered), default=0)
    meanings = {}
    for (number, _), columns in numbered.items():
        if number and len(columns) == 1:
            meanings[columns[0]] = options[columns[0]][0]
        elif not highest and len(columns) == groups:
            for place, column in enumerate(columns, start=1):
                meanings[column] = replace(options[column][0], formation=place)
    return meanings
