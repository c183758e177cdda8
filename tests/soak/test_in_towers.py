"""The first seeds of the soak in towers."""

import pytest
import towers


@pytest.mark.parametrize("kind", ["transcendental", "mixed"])
@pytest.mark.parametrize("first", range(0, 40, 10))
def test_derivatives_come_back(kind, first):
    outcomes = {seed: towers.round_trip(kind, seed) for seed in range(first, first + 10)}
    assert not {seed: text for seed, text in outcomes.items() if not text.startswith("right")}
