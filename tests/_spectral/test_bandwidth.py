import numpy as np
import pytest

from fraccoint_sm._spectral.bandwidth import Band, parse_band


def test_counts_and_exponents():
    assert parse_band(0.6, 0, 1024) == Band(64, 0)
    assert parse_band(0.75, 0.5, 4600) == Band(558, 67)
    assert parse_band(np.int64(10), None, 100) == Band(10, 0)
    assert Band(5, 2).indices.tolist() == [3, 4, 5]


def test_only_a_default_is_moved_into_range():
    assert parse_band(None, 0, 7).bandwidth == 3
    assert parse_band(None, 0, 100, default=0.1, minimum=6).bandwidth == 6
    with pytest.raises(ValueError, match=r"from 6 to 50.*100\*\*0.1 = 1"):
        parse_band(0.1, 0, 100, minimum=6)


@pytest.mark.parametrize("value", [True, "10", 1.0, 10.0, -0.5, float("nan")])
def test_other_values_are_refused(value):
    with pytest.raises((TypeError, ValueError), match="count of frequencies"):
        parse_band(value, 0, 100)
