"""Unknown values and rounding, held against every value that they stand for.

benchmarks/mutate.py calls these tests itself, so they take no arguments.
"""

import math
import operator
from itertools import product

import numpy as np

from hawse.pipeline.model.groups import Groups
from hawse.rules import rounding, transition
from hawse.rules.bounds import Bounds, Truth, choose, larger, smaller

NAN, INF = math.nan, math.inf
SPANS = [(1, 1), (2, 2), (1, 2), (1, 4), (2, 4), (4, 4)]
ANSWERS = {1.0: [True], 0.0: [False], NAN: [False, True]}


def span(low, high):
    return Bounds(np.array([float(low)]), np.array([float(high)]))


def ends(bounds):
    return bounds.low.item(), bounds.high.item()


def says(truth):
    return truth.sure.item(), truth.maybe.item()


def test_a_result_spans_all_that_its_inputs_allow():
    same = [(each, each) for each in (operator.add, operator.mul, operator.truediv)]
    functions = [*same, (larger, max), (smaller, min)]
    for (on_spans, on_numbers), a, b in product(functions, SPANS, SPANS):
        results = [on_numbers(x, y) for x, y in product(a, b)]
        assert ends(on_spans(span(*a), span(*b))) == (min(results), max(results))


def test_a_comparison_is_sure_only_if_it_holds_for_every_value():
    comparisons = [operator.lt, operator.le, operator.gt, operator.ge]
    for compare, a, b in product(comparisons, SPANS, SPANS):
        results = [compare(x, y) for x, y in product(a, b)]
        assert says(compare(span(*a), span(*b))) == (all(results), any(results))


def test_logic_is_sure_only_if_it_holds_for_every_answer():
    for join, a, b in product([operator.and_, operator.or_], ANSWERS, ANSWERS):
        results = [join(x, y) for x, y in product(ANSWERS[a], ANSWERS[b])]
        assert says(join(Truth.of([a]), [b])[:1]) == (all(results), any(results))
        assert says(~join(Truth.of([a]), [b])) == (not any(results), not all(results))


def test_an_open_choice_spans_both_amounts():
    for answer, a, b in product(ANSWERS, SPANS, SPANS):
        results = [value for holds in ANSWERS[answer] for value in (a if holds else b)]
        assert ends(choose([answer], span(*a), span(*b))) == (min(results), max(results))


def test_unknown_is_never_zero_but_none_of_it_is():
    unknown = Bounds.of(np.array([NAN]))
    assert ends(unknown) == (0, INF)
    assert np.isnan(unknown.exact).all()
    assert ends(unknown * 0.0) == ends(span(0, 0) * unknown) == (0, 0)
    assert ends(unknown / unknown) == ends(span(0, 0) / 0.0) == (0, INF)


def test_what_may_be_divided_by_nothing_may_be_anything():
    assert ends(span(0, 0) / span(0, 1)) == ends(span(0, 1) / span(0, 0)) == (0, INF)


def test_rows_count_for_their_own_vessel_however_many_it_has():
    low, high = np.array([3.0, 1.0, 2.0]), np.array([3.0, 5.0, 2.0])
    for owners in product(range(3), repeat=3):
        if list(owners) != sorted(owners):
            continue
        groups = Groups(np.array(owners), 3)
        rows = [[at for at, it in enumerate(owners) if it == vessel] for vessel in range(3)]
        spanned = groups.span(Bounds(low, high))
        assert groups.any(low > 1).tolist() == [any(low[own] > 1) for own in rows]
        assert groups.all(low > 1).tolist() == [all(low[own] > 1) for own in rows]
        assert spanned.low.tolist() == [min(low[own], default=0) for own in rows]
        assert spanned.high.tolist() == [max(high[own], default=0) for own in rows]


def test_a_year_is_each_of_its_days():
    assert ends(transition.days_of_year(span(1972, 1972))) == (365 + 365, 365 + 365 + 365)


def test_binary_noise_crosses_no_threshold():
    noisy, plain = span(0.1 + 0.2, 0.1 + 0.2), span(0.3, 0.3)
    assert says(noisy > plain) == says(plain < noisy) == (False, False)
    assert says(span(0.300001, 0.300001) > plain) == (True, True)


def test_rounding():
    def of(function, value, *decimals):
        return function(np.array(value), *decimals).item()

    assert of(rounding.half_up, 55 * 6.6 * 2.5) == 908
    assert of(rounding.half_up, 907.4999) == 907
    assert of(rounding.half_up, 1.005, 2) == 1.01
    assert of(rounding.up, 100 * 1.1) == 110
    assert of(rounding.up, 110.0001) == 111
    assert of(rounding.down, 0.29, 2) == 0.29
    assert of(rounding.down, 0.2999, 2) == 0.29
    assert of(rounding.down, 2.99) == 2
    assert of(rounding.least_giving, 908.0) == 907.5
