"""The linear theory of SIS on a network: one sparse matrix, and its leading eigenvalue."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from .._checks import Floats

MOST_ENTRIES = 10_000_000
_DENSE_ROWS = 60  # up to here a dense solver is faster


@dataclass(frozen=True)
class Linearization:
    """How a model's matrix depends on its rates. Each row belongs to one node, and

        matrix = diag(infection[owner]) @ contact + fixed - diag(Σ rate[owner] * rows)

    where the sum is over the rates in `drains`. Entries off the diagonal are never negative.
    """

    owner: np.ndarray
    contact: sparse.csr_array
    fixed: sparse.csr_array
    drains: Mapping[str, Floats]  # a rate's name → 1 on the rows that it is taken from, else 0

    def without_infection(self, rates: Mapping[str, Floats]) -> sparse.csr_array:
        drain = sum(rates[name][self.owner] * rows for name, rows in self.drains.items())
        return sparse.csr_array(self.fixed - sparse.diags_array(drain))

    def matrix(self, rates: Mapping[str, Floats]) -> sparse.csr_array:
        spread = sparse.diags_array(rates["infection"][self.owner]) @ self.contact
        return sparse.csr_array(spread + self.without_infection(rates))

    def threshold(self, rates: Mapping[str, Floats]) -> float:
        """The uniform infection rate at which the leading eigenvalue is 0."""
        if not self.contact.count_nonzero():
            return math.inf
        if not rates["recovery"].all():
            return 0.0
        # One over the number of cases that a case causes at unit infection rate.
        lifetime = linalg.splu(sparse.csc_array(-self.without_infection(rates)))
        offspring = linalg.LinearOperator(
            self.contact.shape, lambda cases: lifetime.solve(self.contact @ cases), dtype=float
        )
        return 1 / leading_eigenvalue(offspring)


def on_weights(adjacency: sparse.csr_array) -> Linearization:
    """BA − D, for a fixed network whose links may have weights."""
    n = adjacency.shape[0]
    return Linearization(
        np.arange(n), adjacency, sparse.csr_array((n, n)), {"recovery": np.ones(n)}
    )


def leading_eigenvalue(matrix: sparse.csr_array | linalg.LinearOperator) -> float:
    """The rightmost eigenvalue of a matrix with no negative entry off its diagonal."""
    size = matrix.shape[0]
    if size <= _DENSE_ROWS:
        return float(np.linalg.eigvals(matrix @ np.eye(size)).real.max())
    values = linalg.eigs(matrix, 1, which="LR", v0=np.ones(size), return_eigenvectors=False)
    return float(values[0].real)
