"""A small sample of ``make soak``."""

import judge
import pytest
from soak import round_trip


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_round_trips_come_back(first):
    outcomes = {seed: round_trip(seed) for seed in range(first, first + 100)}
    assert {seed: text for seed, text in outcomes.items() if not text.startswith("right")} == {}


def test_the_judge_tells_right_from_wrong():
    answer, point = "root_sum(t^3 + t + 1, t, log(x - t)/(3*t^2 + 1))", {"x": 1 + 2j}
    assert judge.is_derivative(answer, "1/(x^3 + x + 1)", point)
    assert not judge.is_derivative(answer, "1/(x^3 + x + 1) + 1/10^30", point)
    assert not judge.is_derivative("x^2/2", "sqrt(x^2)", {"x": -1 + 1j})
