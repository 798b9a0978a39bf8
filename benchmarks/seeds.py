"""The properties of tests/assess on the fleets of many seeds.

    python benchmarks/seeds.py FIRST LAST

A small fleet takes nearly as long as a large one, so the fleets of five seeds are judged as one.
The editions beside the default one take turns.
"""

import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from assess import test_cures as cures
from assess import test_items_in_doubt as items
from assess import test_properties as better
from assess import test_safety as safety

from hawse import ResultError, Results
from hawse.pipeline.recheck import validated
from hawse.rules.editions import BUILT_IN
from support.legal import coherent, wild
from support.legal.records import as_files, recheck

POOLED = 5


def breaches(seeds: range) -> Iterator[tuple[str, list[object]]]:
    """Each property, with the vessels for which it does not hold."""
    first, turn = seeds[0], seeds[0] // POOLED
    fleets = [safety.doubted_fleet(seed, safety.SIZE) for seed in seeds]
    doubted = [each for fleet in fleets for each in fleet]
    bad = [it for seed, own in zip(seeds, fleets, strict=True) for it in _bad(own, seed)]
    yield "a sure verdict", safety.wrong_verdicts(doubted, first, "auto")
    other = ("es-trin", "unece-2005")[turn % 2]
    yield f"a sure verdict under {other}", safety.wrong_verdicts(doubted[::3], first, other)
    yield "no pass by spoiling", safety.new_passes([*(it.truth for it in doubted), *bad], first)
    results = recheck(bad)
    yield "any order", _unlike(results, wild.recheck(safety.rearranged(as_files(bad), first)))
    yield "sound results", _unsound(results)
    other = BUILT_IN[turn % len(BUILT_IN)]
    yield f"sound results under {other}", _unsound(recheck(bad, other))
    outfitted = [it for seed in seeds for it in items.doubted_fleet(seed, items.SIZE)]
    yield "a sure verdict on an item", items.wrong_items(outfitted, first)
    known = [it for seed in seeds for it in coherent.vessels(seed, cures.SIZE // 2)]
    yield "each cure suffices", cures.not_compliant(cures.settled(cures.jobs(known, first)))
    yield "nothing less does", cures.passing_with_less(known[::2], first)
    patchy = [it for seed in seeds for it in cures.patchy_records(seed, 250)]
    yield "each cure ends the failure", cures.still_failing(cures.jobs(patchy, first))
    for seed in seeds:
        rows = better.patchy_rows(seed, 500)
        checks, sections = better.with_heavier_anchors(rows)
        yield f"heavier anchors, seed {seed}", better.lowered(checks)
        yield f"their sections, seed {seed}", list(sections.index[(sections < 0).any(axis=1)])
        yield f"better chains, seed {seed}", better.lowered(better.with_better_chains(rows))


def _bad(fleet: list[object], seed: int) -> list[object]:
    return safety.bad_register(fleet[:150], seed)


def _unlike(one: Results, other: Results) -> list[object]:
    try:
        safety.assert_same(one, other)
    except AssertionError as error:
        return [error]
    return []


def _unsound(results: Results) -> list[object]:
    try:
        return safety.unexplained(validated(results))
    except ResultError as error:
        return [error]


def holds(seeds: range) -> bool:
    broken = {name: found for name, found in breaches(seeds) if found}
    print(f"Seeds {seeds[0]} to {seeds[-1]}: {broken or 'all hold'}", flush=True)
    return not broken


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    wanted = range(int(sys.argv[1]), int(sys.argv[2]) + 1)
    with ProcessPoolExecutor() as pool:
        pools = (wanted[at : at + POOLED] for at in range(0, len(wanted), POOLED))
        sys.exit(not all([*pool.map(holds, pools)]))
