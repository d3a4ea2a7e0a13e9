import numpy as np
import pytest

from fraccoint_sm.fcvar.numerics.dynamics import is_stable


@pytest.mark.parametrize("b", [0.2, 0.6, 1.0, 1.5])
def test_unstable_region_is_the_image_of_the_unit_disk(b):
    circle = np.exp(1j * np.linspace(0.3, 2 * np.pi - 0.3, 25))
    assert is_stable(1 - (1 - 1.02 * circle) ** b, b)
    for z in 0.98 * circle:
        assert not is_stable(np.array([1 - (1 - z) ** b]), b)
