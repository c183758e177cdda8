"""A small sample of the definite integrals of ``make soak``, which no seed of a sampler changes."""

from random import Random

import pytest
from ranges import from_text, posed, round_trip
from sage.all import forget

import trager_sage as ts

HARMLESS = ("right", "open", "refused: convergence depends on")


@pytest.mark.parametrize("seed", range(1, 120))
def test_a_value_is_right_on_its_whole_range(seed):
    assert round_trip(seed).startswith(HARMLESS)


def answer(seed):
    _, region, arguments = posed(Random(seed))
    try:
        return region, str(ts.integrate(*arguments))
    except ValueError as error:
        return None, str(error)
    finally:
        forget()


@pytest.mark.parametrize("first", range(2600, 2900, 20))
def test_the_seed_of_the_samplers_does_not_matter(first, monkeypatch):
    for seed in range(first, first + 20):
        answers = []
        for sampler_seed in (0, 7):
            monkeypatch.setattr("trager_sage.expressions.guesses.SEED", sampler_seed)
            answers.append(answer(seed))
        (region, one), (_, other) = answers
        for point in region.points(one) if region and one != other else ():
            left, right = (from_text(text, point, 40) for text in (one, other))
            assert None in (left, right) or abs(left - right) <= 1e-25 * abs(left), (seed, point)
        assert region or one == other
