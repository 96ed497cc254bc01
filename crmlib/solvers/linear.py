"""Linear algebra whose notion of 'singular' and of 'zero' does not depend on units."""

import numpy as np

from crmlib.core.checks import EPSILON, Array


def equilibrate(matrix: Array) -> tuple[Array, Array, Array]:
    """Return ``(scaled, rows, columns)``, with ``scaled = matrix / outer(rows, columns)``."""
    rows = np.abs(matrix).max(axis=1)
    rows[rows == 0] = 1
    scaled = matrix / rows[:, None]
    columns = np.abs(scaled).max(axis=0)
    columns[columns == 0] = 1
    return scaled / columns, rows, columns


def invert(matrix: Array, if_singular: str, terms: Array | None = None) -> Array:
    """Invert a square matrix, or raise ``ValueError(if_singular)``.

    If its entries are differences, ``terms`` are the sizes by which their rounding goes.
    """
    scaled, rows, columns = equilibrate(matrix)
    try:
        inverse = np.linalg.inv(scaled)
    except np.linalg.LinAlgError:
        raise ValueError(if_singular) from None
    # The spectral radius of |inverse| |matrix| is the condition number in the best units (Bauer).
    sizes = np.abs(scaled) if terms is None else terms / np.outer(rows, columns)
    direction, condition = np.ones(len(matrix)), 1.0
    for _ in range(8):
        direction = np.abs(inverse) @ (sizes @ direction)
        condition = direction.max()
        if not np.isfinite(condition):
            break
        direction /= condition
    if not condition * 16 * len(matrix) * EPSILON < 1:
        raise ValueError(if_singular)
    return np.asarray(inverse / np.outer(columns, rows))


def solve(
    matrix: Array, target: Array, if_singular: str, terms: tuple[Array, Array] | None = None
) -> Array:
    """Solve ``matrix @ x = target``; an entry smaller than its own rounding error is exactly 0.

    ``terms`` are those of the matrix and of the target, as in :func:`invert`.
    """
    matrix_terms, target_terms = terms or (np.abs(matrix), np.abs(target))
    inverse = invert(matrix, if_singular, matrix_terms)
    solution = inverse @ target
    for _ in range(2):
        solution += inverse @ (target - matrix @ solution)
    return beyond_rounding(solution, inverse, matrix_terms @ np.abs(solution) + target_terms)


def beyond_rounding(solution: Array, inverse: Array, terms: Array) -> Array:
    """Zero each entry of a solution that rounding in its equations' ``terms`` could account for."""
    return np.where(np.abs(solution) <= 4 * EPSILON * np.abs(inverse) @ terms, 0.0, solution)


def has_independent_columns(matrix: Array) -> bool:
    """Tell whether no column is a mixture of the others."""
    return bool(np.linalg.matrix_rank(equilibrate(matrix)[0]) == matrix.shape[1])
