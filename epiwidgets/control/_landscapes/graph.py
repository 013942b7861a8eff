"""The growth rate of a model on a graph: the leading eigenvalue of one sparse matrix."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from ..._checks import Floats
from ...models._for_planning import Linearization
from .._efforts import Efforts, Tangent
from .base import ROUNDING, Clock, Landscape, Leeway, Survey, perron_vector, roots_of

_FAINT = 1e-100  # the least entry of an eigenvector, which must have a logarithm
_FADING = 1e-3  # the most that an entry of b or a shrinks at a time
_FAINTEST_GUIDE = 1e-9


class GraphLandscape(Landscape):
    """The matrix is taken as √B·contact·√B + moves + a diagonal.

    That has the model's eigenvalues, since only contacts link the rows of two nodes. On a fixed
    network it is symmetric, which halves the work. Entries on no cycle are left out.
    """

    def __init__(
        self, linear: Linearization, efforts: Efforts, highest: float, clock: Clock
    ) -> None:
        self.efforts, self.highest, self.clock = efforts, highest, clock
        self.linear = linear
        catching = efforts.market.rates["infection"][linear.owner] > 0
        steady = linear.without_infection(efforts.market.rates)
        self.own = steady.diagonal()
        contact = sparse.diags_array(1.0 * catching) @ linear.contact
        moves = steady - sparse.diags_array(self.own)
        pattern = sparse.csr_array(contact + moves)
        pattern.eliminate_zeros()
        self.component = csgraph.connected_components(pattern, connection="strong")[1]
        self.contact, self.moves = self._on_cycles(contact), self._on_cycles(moves)
        self.symmetric = not self.moves.nnz and not (self.contact != self.contact.T).nnz
        self.right = self.left = self.b = self.a = np.full(len(catching), len(catching) ** -0.5)

    def survey(self, effort: Floats, mixing: float, precision: float) -> Survey:
        self._move_to(effort)
        weight = mixing / (self.a @ self.b)
        # An eigenvalue errs by the residual over the cosine between its left and right vectors.
        precision *= self.left @ self.right

        def settle(start: Floats, b: Floats, a: Floats, back: bool) -> Floats:
            def product(vector: Floats) -> Floats:
                image = self._between(vector, back)
                image += self.diagonal * vector
                image += (weight * (a @ vector)) * b
                return image

            return np.maximum(perron_vector(product, start, precision, self.clock), _FAINT)

        self.right = settle(self.right, self.b, self.a, back=False)
        self.left = self.right if self.symmetric else settle(self.left, self.a, self.b, back=True)
        plain, slope = self._weigh()
        mixed = weight * (self.a @ self.right) * (self.left @ self.b) / (self.left @ self.right)
        return Survey(plain + mixed - mixing, slope, plain)

    def recenter(self) -> None:
        self.b = np.maximum(self.right, np.maximum(_FADING * self.b, _FAINTEST_GUIDE))
        self.a = np.maximum(self.left, np.maximum(_FADING * self.a, _FAINTEST_GUIDE))

    def tangent(self) -> Tangent:
        """For weights p that sum to 1, λ ≥ Σᵢⱼ pᵢMᵢⱼ·exp(yⱼ − yᵢ) at the true eigenvector exp(y).

        With p = left·right, put each exponential's tangent at y = log(right) in its place.
        """
        height, slope = self._weigh()
        left, right = self.left / (self.left @ self.right), self.right
        height -= ROUNDING * float(left * right @ np.abs(self.diagonal))
        if not (self.symmetric and self.left is self.right):  # or the flow balances exactly
            inflow, outflow = right * self._between(left, True), left * self._between(right, False)
            height -= self._leeway.charge(inflow, outflow, np.log(right))
        return Tangent(self.efforts, self.effort, height, slope)

    def adopt(self, effort: Floats, weights: Floats, level: Floats) -> None:
        """In place of a survey, take a program's weight for each row, and log(eigenvector)."""
        self._move_to(effort)
        level = level - np.log(np.where(self.root > 0, self.root, 1))
        weights = np.maximum(weights / weights.sum(), _FAINT)
        if self.symmetric:
            self.right = self.left = np.sqrt(weights)
        else:
            self.right = np.maximum(np.exp(level - level.max()), _FAINT)
            self.left = weights / self.right

    def refine(self, shift: float) -> None:
        """One step of inverse iteration, which damps the errors that fast rates magnify."""
        scale = sparse.diags_array(self.root)
        matrix = sparse.diags_array(shift - self.diagonal) - scale @ self.contact @ scale
        factors = linalg.splu(
            sparse.csc_array(matrix - self.moves), "MMD_AT_PLUS_A", diag_pivot_thresh=0
        )
        right, left = factors.solve(self.right), factors.solve(self.left, "T")
        self.right = np.maximum(right / right.max(), _FAINT)
        self.left = self.right if self.symmetric else np.maximum(left / left.max(), _FAINT)

    def _move_to(self, effort: Floats) -> None:
        self.effort = effort
        rates, self.speeds = self.efforts.rates(effort)
        self.root, self.diagonal = self._parts(rates)

    def _parts(self, rates: dict[str, Floats]) -> tuple[Floats, Floats]:
        owner, drains = self.linear.owner, self.linear.drains
        before = self.efforts.market.rates
        drained = sum((rates[name] - before[name])[owner] * rows for name, rows in drains.items())
        return np.sqrt(rates["infection"])[owner], self.own - drained

    def _spread(self, vector: Floats, back: bool) -> Floats:
        contact = self._transposed[0] if back else self.contact
        return self.root * (contact @ (self.root * vector))

    def _between(self, vector: Floats, back: bool) -> Floats:
        """The product with the entries off the diagonal, or with their transpose."""
        image = self._spread(vector, back)
        if self.moves.nnz:
            image += (self._transposed[1] if back else self.moves) @ vector
        return image

    @cached_property
    def _transposed(self) -> tuple[sparse.csc_array, sparse.csc_array]:
        return self.contact.T, self.moves.T

    def _weigh(self) -> tuple[float, Floats]:
        """leftᵀ·M·right, and how fast it falls with each effort."""
        left, right = self.left / (self.left @ self.right), self.right
        caught, weights = left * self._spread(right, False), left * right
        passed = caught if self.left is self.right else right * self._spread(left, True)
        owner, n = self.linear.owner, self.efforts.n
        slopes: dict[str, np.ndarray] = {"infection": np.bincount(owner, (caught + passed) / 2, n)}
        for name in self.linear.drains.keys() & self.speeds:
            rows = self.linear.drains[name]
            slopes[name] = np.bincount(owner, weights * rows, n) * self.speeds[name]
        value = caught.sum() + left @ (self.moves @ right) + weights @ self.diagonal
        return float(value), self.efforts.gather(slopes)

    def _on_cycles(self, matrix: sparse.sparray) -> sparse.csr_array:
        entries = sparse.coo_array(matrix)
        kept = (entries.data > 0) & (self.component[entries.row] == self.component[entries.col])
        places = entries.row[kept], entries.col[kept]
        return sparse.csr_array((entries.data[kept], places), entries.shape, dtype=float)

    @cached_property
    def _leeway(self) -> Leeway:
        """In row i of an eigenvector's equation, Mᵢⱼ·exp(yⱼ − yᵢ) ≤ λ − Mᵢᵢ."""
        root, diagonal = self._parts(self.efforts.rates(self.efforts.most)[0])
        scale = sparse.diags_array(root)
        lengths = sparse.csr_array(scale @ self.contact @ scale + self.moves)
        room = np.repeat(self.highest - diagonal, np.diff(lengths.indptr))
        lengths.data = np.log(np.maximum(room / lengths.data, 1)) + 1e-3  # 0 would be no link
        roots = roots_of(self.component, self.left * self.right)
        return Leeway(lengths, roots, np.arange(len(root)))
