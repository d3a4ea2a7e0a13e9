"""Array types. Time runs down the rows of every two-dimensional array."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.floating[Any]]
ComplexArray = NDArray[np.complexfloating[Any, Any]]
BoolArray = NDArray[np.bool_]
Seed = int | np.random.Generator | np.random.SeedSequence | None
