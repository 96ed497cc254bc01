"""The coding exercise of Chapter 2."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercises.drawing import SHAPES, WIDE_SHAPES, Draws, repeated
from crmlib.course.exercises.slips import Slips, exercise
from crmlib.models.substitutable import Substitutable

_draw = Draws(6)


def _jacobian(C: Array, R: Array, N: Array, efficiency: float) -> Array:
    model = Substitutable.at_equilibrium(
        resources=R, consumers=N, consumption=C, efficiency=efficiency
    )
    return model.jacobian(R, N)


def _slips(C: Array, R: Array, N: Array, eps: float) -> Slips:
    m, n = C.shape
    D, B, G, zeros = np.diag(C @ N), -R[:, None] * C, eps * N[:, None] * C.T, np.zeros((n, n))

    def J(D: Array = D, B: Array = B, G: Array = G, corner: Array = zeros) -> Array:
        return np.block([[-D, B], [G, corner]])

    return {
        "C is transposed: its rows are resources.": lambda: J(
            np.diag(C.T @ N), -np.diag(R) @ C.T, eps * np.diag(N) @ C
        ),
        "your matrix is transposed: a row belongs to the amount that changes.": lambda: J().T,
        "the resources come first, and then the consumers.": lambda: np.block(
            [[zeros, G], [B, -D]]
        ),
        "the upper right and lower left blocks have changed places.": lambda: J(B=G, G=B),
        "R and N have changed places.": lambda: J(
            np.diag(C @ R), -np.diag(N) @ C, eps * np.diag(R) @ C.T
        ),
        "both upper blocks have the wrong sign.": lambda: J(-D, -B),
        "the upper left block has the wrong sign.": lambda: J(D=-D),
        "the upper left block is 0, but uptake damps a resource even without outflow.": lambda: J(
            D=0 * D
        ),
        "the upper left block uses C transposed: it needs a sum over consumers.": lambda: J(
            D=np.diag(C.T @ N)
        ),
        "the upper left block uses the levels where it needs the abundances.": lambda: J(
            D=np.diag(C @ R)
        ),
        "the upper left block needs the abundances.": lambda: J(D=np.diag(C.sum(axis=1))),
        "the upper left block has a factor R too many.": lambda: J(D=R * D),
        "the upper left block has an outflow of 1, and here there is none.": lambda: J(
            D=D + np.eye(m)
        ),
        "the upper left block has the efficiency, which belongs to growth only.": lambda: J(
            D=eps * D
        ),
        "the upper left block is not diagonal: it holds one sum for each resource.": lambda: J(
            D=C * N
        ),
        "the upper right block has the wrong sign: consumers lower a resource.": lambda: J(B=-B),
        "the upper right block needs the resource levels.": lambda: J(B=-C),
        "in the upper right block R scales the columns, but resources are the rows.": lambda: J(
            B=-C * R
        ),
        "the upper right block uses C transposed: its rows are resources.": lambda: J(
            B=-np.diag(R) @ C.T
        ),
        "the upper right block uses the abundances where it needs the levels.": lambda: J(
            B=-np.diag(N) @ C
        ),
        "the upper right block has the efficiency, which belongs to growth only.": lambda: J(
            B=eps * B
        ),
        "the upper right block keeps only its diagonal: * is not a matrix product.": lambda: J(
            B=-np.diag(R) * C
        ),
        "the lower left block needs C.T: its rows are consumers.": lambda: J(
            G=eps * np.diag(N) @ C
        ),
        "the lower left block needs the efficiency.": lambda: J(G=G / eps),
        "the lower left block needs the abundances.": lambda: J(G=eps * C.T),
        "the lower left block has the wrong sign: food raises growth.": lambda: J(G=-G),
        "in the lower left block N scales the columns, but consumers are the rows.": lambda: J(
            G=eps * C.T * N
        ),
        "the lower left block is transposed: its rows are consumers.": lambda: J(G=G.T),
        "the lower left block uses the levels where it needs the abundances.": lambda: J(
            G=eps * np.diag(R) @ C.T
        ),
        "the lower left block keeps only its diagonal: * is not a matrix product.": lambda: J(
            G=eps * np.diag(N) * C.T
        ),
        "two blocks keep only their diagonals: * is not a matrix product.": lambda: J(
            B=-np.diag(R) * C, G=eps * np.diag(N) * C.T
        ),
        "R and N scale the columns of their blocks, and should scale the rows.": lambda: J(
            B=-C * R, G=eps * C.T * N
        ),
        "at equilibrium growth balances mortality, so the lower right block is 0.": lambda: J(
            corner=np.diag(eps * R @ C)
        ),
        "your blocks fit only if C is square: check each size, the zero block's too.": lambda: J(
            corner=np.zeros((m, m))
        ),
    }


EXERCISES = {
    "jacobian": exercise(
        [
            (_draw.diets(m, n), _draw.array(m), _draw.array(n), _draw.number(0.1, 2))
            for m, n in repeated([*SHAPES, *WIDE_SHAPES], 54)
        ],
        _jacobian,
        _slips,
    ),
}
