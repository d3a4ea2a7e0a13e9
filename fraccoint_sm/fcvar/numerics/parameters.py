"""The parameters of the FCVAR, as matrices and as one vector."""

from typing import Any, NamedTuple

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm.distributions._fcvar_rank import MEMORY_BOUNDS

# Outward normals of the triangle 0.01 <= b <= d <= 2. Without b <= d, the point
# (d - b, b) mimics a model of full rank with one lag fewer, and often wins.
BOUND_NORMALS = np.array([[0.0, -1.0], [-1.0, 1.0], [1.0, 0.0]])
ON_BOUND = 1e-9
DETERMINISTIC = {
    "level": "level",
    "n": "none",
    "ci": "restricted const.",
    "co": "unrestricted const.",
}


class Parameters(NamedTuple):
    """
    One set of parameters, or a stack of them along the leading axes.

    `beta` has a last row for the restricted constant, if there is one. `gamma` is
    lags by equations by series. `xi` and `mu` are zero where they are absent.
    """

    memory: FloatArray  # d and b
    beta: FloatArray
    alpha: FloatArray
    gamma: FloatArray
    xi: FloatArray
    mu: FloatArray


class Layout(NamedTuple):
    """
    The shape of a model, and the order of its parameter vector.

    The vector follows the fields of `Parameters`; beta and alpha go in relation
    by relation.
    """

    neqs: int
    lags: int
    rank: int
    deterministic: str

    @property
    def beta_rows(self) -> int:
        """The series, and the restricted constant."""
        return self.neqs + 1 if self.deterministic == "ci" else self.neqs

    @property
    def sizes(self) -> list[int]:
        """Length of each field in the vector."""
        q, lags, rank, kind = self
        xi = q if kind == "co" else 0
        mu = q if kind == "level" else 0
        return [2, self.beta_rows * rank, q * rank, lags * q * q, xi, mu]

    def span(self, name: str) -> slice:
        """Where a field lies in the vector."""
        sizes, position = self.sizes, Parameters._fields.index(name)
        return slice(sum(sizes[:position]), sum(sizes[: position + 1]))

    def unpack(self, theta: FloatArray) -> Parameters:
        """The matrices of a vector, or of a stack of vectors."""
        q, lead, end, parts = self.neqs, theta.shape[:-1], 0, []
        for size in self.sizes:
            parts.append(theta[..., end : end + size])
            end += size
        memory, beta, alpha, gamma, xi, mu = parts
        absent = np.zeros((*lead, q))
        return Parameters(
            memory,
            transposed(beta.reshape(*lead, self.rank, self.beta_rows)),
            transposed(alpha.reshape(*lead, self.rank, q)),
            gamma.reshape(*lead, self.lags, q, q),
            xi if xi.size else absent,
            mu if mu.size else absent,
        )

    def pack(self, p: Parameters) -> FloatArray:
        """The inverse of `unpack`."""
        lead = p.memory.shape[:-1]
        parts = p._replace(beta=transposed(p.beta), alpha=transposed(p.alpha))
        pairs = zip(parts, self.sizes, strict=True)
        return np.concatenate([x.reshape(*lead, n) for x, n in pairs if n], axis=-1)

    def units(self, scale: FloatArray, rows: list[int]) -> FloatArray:
        """Unit of each parameter, with relations in the units of the series `rows`."""
        beta = scale[rows] / np.append(scale, 1.0)[: self.beta_rows, None]
        gamma = np.tile(scale[:, None] / scale, (self.lags, 1, 1))
        alpha = scale[:, None] / scale[rows]
        return self.pack(Parameters(np.ones(2), beta, alpha, gamma, scale, scale))


def bound_distances(memory: FloatArray) -> FloatArray:
    """How far (d, b) is inside each of the `BOUND_NORMALS`."""
    return np.array([-MEMORY_BOUNDS[0], 0.0, MEMORY_BOUNDS[1]]) - BOUND_NORMALS @ memory


def transposed(stack: Any) -> Any:
    """Each matrix of a stack transposed, and never conjugated."""
    return stack.swapaxes(-1, -2)
