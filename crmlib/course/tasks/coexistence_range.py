"""The tasks of Chapter 3."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercises.drawing import Draws, repeated
from crmlib.course.exercises.slips import Slips, exercise

_draw = Draws(103)


def _ratio_range(C: Array) -> Array:
    return np.sort(C[:, 1] / C[:, 0])


def _range_slips(C: Array) -> Slips:
    ratios = C[:, 1] / C[:, 0]
    return {
        "those are the ratios of the columns, but the edges are the rows.": lambda: _ratio_range(
            C.T
        ),
        "the ratio is upside down: consumer 2's mortality goes on top.": lambda: np.sort(
            1 / ratios
        ),
        "you use the columns as edges, and the ratio is upside down.": lambda: np.sort(C[0] / C[1]),
        "either row may be the lower edge: put the smaller ratio first.": lambda: ratios,
        "either row may be the upper edge: put the smaller ratio first.": lambda: ratios[::-1],
        "the smaller ratio comes first.": lambda: np.sort(ratios)[::-1],
        "that is the upper limit; return the lower one too.": ratios.max,
        "the two limits need not be reciprocals: each comes from its own edge.": lambda: [
            1 / ratios.max(),
            ratios.max(),
        ],
    }


def _unit(edges: Array) -> Array:
    return edges / np.linalg.norm(edges, axis=0)


def _gram_matrix(edges: Array) -> Array:
    return _unit(edges).T @ _unit(edges)


def _gram_slips(edges: Array) -> Slips:
    def products(U: Array) -> Array:
        return U.T @ U

    lengths, U = np.linalg.norm(edges, axis=0), _unit(edges)
    return {
        "scale each edge to length 1 first.": lambda: products(edges),
        "you compare rows, but the edges are the columns.": lambda: _gram_matrix(edges.T),
        "the .T is on the wrong side: each entry pairs two columns.": lambda: U @ U.T,
        "a .T is missing: each entry pairs two columns.": lambda: U @ U,
        "you multiply entry by entry: * is not a matrix product.": lambda: U.T * U,
        "each edge has its own length, and you divide by that of the whole matrix.": lambda: (
            products(edges / np.linalg.norm(edges))
        ),
        "you divide by the lengths of the rows, but the edges are the columns.": lambda: products(
            edges / np.linalg.norm(edges, axis=1)
        ),
        "your edges sum to 1, which is not a length of 1.": lambda: products(
            edges / edges.sum(axis=0)
        ),
        "you divide by the squares of the lengths.": lambda: products(edges / lengths**2),
        "those are the scaled edges; go on to their dot products.": lambda: U,
    }


TASKS = {
    "range of mortality ratios": exercise(
        [(_draw.array(2, 2),) for _ in range(16)] + [(np.array([[2.0, 0], [1, 1]]),)],
        _ratio_range,
        _range_slips,
    ),
    "gram matrix": exercise(
        [(_draw.diets(n, n),) for n in repeated([3, 2, 4], 15)]
        + [(np.array([[1.0, -3], [0.5, 1]]),)],
        _gram_matrix,
        _gram_slips,
    ),
}
