"""The leading eigenvalue of a sparse matrix with no negative entry off its diagonal.

Two methods cover each other's weakness. Noda's iteration is indifferent to how closely the
eigenvalues crowd together, but must factor the matrix. Arnoldi's needs only products, but
crawls where they do crowd: on long thin networks, which are just those that factor cheaply.
"""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from ..._errors import SolverError
from .._running import current_stop

_DENSE_ROWS = 60
_SMALL_ROWS = 500
_NARROW_BAND = 48
_WARM_UP = 10
_SOLVES_A_FACTORING = 6
_MOST_FACTORINGS = 500
_MOST_RESTARTS = 300
_ROUNDING = 2 * np.finfo(float).eps
_NEGLIGIBLE = 1e-200  # an eigenvector can fall off so steeply that it would underflow


def leading_eigenvalue(
    matrix: sparse.sparray | linalg.LinearOperator, loss: sparse.sparray | None = None
) -> float:
    """The rightmost eigenvalue of `matrix`, which is real by the Perron–Frobenius theorem.

    With `loss`, that of matrix @ inverse(loss). Then `matrix` must have no negative entry at
    all, and `loss` must be a nonsingular M-matrix that factors cheaply.
    """
    if loss is None and matrix.shape[0] <= _DENSE_ROWS:
        dense = matrix @ np.eye(matrix.shape[0])
        # Only a one-way entry can make the leading eigenvalue defective, and so ill-conditioned.
        if not sparse.issparse(matrix) or np.array_equal(dense != 0, dense.T != 0):
            return float(np.linalg.eigvals(dense).real.max())
    if not sparse.issparse(matrix):
        return _arnoldi(matrix, restarts=None)
    matrix = sparse.csr_array(matrix, dtype=float, copy=True)
    if not (unit := float(np.abs(matrix.data).max(initial=0))):
        return 0.0
    matrix.data /= unit
    pattern = matrix if loss is None else matrix - loss
    pattern.eliminate_zeros()
    count, component = csgraph.connected_components(pattern, connection="strong")
    if count > 1:
        matrix, loss = (
            _within(component, matrix),
            loss if loss is None else _within(component, loss),
        )
    if not factors_cheaply(pattern):
        with suppress(linalg.ArpackError):
            if loss is not None:
                solve = linalg.LinearOperator(loss.shape, _factor(loss).solve, dtype=float)
                return unit * _arnoldi(linalg.aslinearoperator(matrix) @ solve)
            shift = -float(matrix.diagonal().min())  # the tolerance is relative: move away from 0
            return unit * (_arnoldi(matrix + shift * sparse.eye_array(len(component))) - shift)
    return unit * _noda(matrix, loss)


def factors_cheaply(matrix: sparse.csr_array) -> bool:
    """Whether the matrix is small, or can be reordered into a narrow band."""
    if matrix.shape[0] <= _SMALL_ROWS:
        return True
    place = np.argsort(csgraph.reverse_cuthill_mckee(abs(matrix)))
    rows, columns = matrix.nonzero()
    return bool(np.abs(place[rows] - place[columns]).max(initial=0) <= _NARROW_BAND)


def _within(component: np.ndarray, matrix: sparse.sparray) -> sparse.csr_array:
    """A copy without the entries between strong components.

    These move no eigenvalue, but they can make the leading one defective and so hard to find.
    """
    part = sparse.csr_array(matrix, copy=True)
    part.data[np.repeat(component, np.diff(part.indptr)) != component[part.indices]] = 0
    part.eliminate_zeros()
    return part


def _factor(matrix: sparse.sparray) -> linalg.SuperLU:
    # An M-matrix needs no pivoting, and without it even a solution's tiniest entry is accurate.
    return linalg.splu(matrix.tocsc(), diag_pivot_thresh=0, relax=1, panel_size=1)


def _arnoldi(operator: Any, restarts: int | None = _MOST_RESTARTS) -> float:
    start = np.ones(operator.shape[0])
    values = linalg.eigs(
        operator, 1, which="LR", v0=start, tol=1e-12, maxiter=restarts, return_eigenvectors=False
    )
    return float(values[0].real)


def _noda(matrix: sparse.csr_array, loss: sparse.csr_array | None) -> float:
    """Inverse iteration, shifted by the Collatz–Wielandt bound max(Mx / x).

    The bound falls to the eigenvalue from above, so no other eigenvalue can attract it.
    """
    size = matrix.shape[0]
    vector, diagonal = np.ones(size), np.abs(matrix.diagonal()) * (loss is None)
    if loss is not None:
        factors = _factor(loss)
        for _ in range(_WARM_UP):  # a product costs far less than a factoring
            image = matrix @ factors.solve(vector)
            if not (bound := (image / vector).max()):
                return 0.0
            vector = image / image.max() + vector / 4
    else:
        by_row, by_column = (matrix @ vector).max(), (vector @ matrix).max()
        matrix, bound = (matrix, by_row) if by_row <= by_column else (matrix.T, by_column)
    # Packing both in one complex matrix gives them one pattern, so each shift is a cheap update.
    both = (matrix + 1j * (sparse.eye_array(size, format="csr") if loss is None else loss)).tocsc()
    shifted = both.real.copy()
    for _ in range(_MOST_FACTORINGS):
        current_stop().check()
        shift, shifted.data = bound, bound * both.data.imag - both.data.real
        try:
            factors = _factor(shifted)
        except RuntimeError:  # singular: the bound is the eigenvalue
            return float(bound)
        for _ in range(_SOLVES_A_FACTORING):
            image = factors.solve(vector)
            if not 0 < image.min() <= image.max() < 1 / _NEGLIGIBLE:  # singular but for rounding
                return float(bound)
            if loss is not None:
                image = (vector + matrix @ image) / shift  # loss @ image, without subtracting
            gaps = vector / image
            row = gaps.argmin()
            bound = min(bound, shift - gaps[row])
            vector = np.maximum(image / image.max(), _NEGLIGIBLE)
        noise = _ROUNDING * (abs(bound) + diagonal[row])
        if min(shift - bound, gaps.max() - gaps[row]) <= noise:
            return float(bound)
    raise SolverError(f"the leading eigenvalue of a matrix of {size:,} rows did not converge")
