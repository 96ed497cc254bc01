"""The coding exercise on serial transfer."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import quad

from crmlib.core.checks import Array
from crmlib.course.exercise import Case
from crmlib.course.exercises.drawing import Draws
from crmlib.course.exercises.slips import Slips, exercise

_draw = Draws(13)


_Strain = tuple[float, float]


def _mean_ratio(invader: _Strain, resident: _Strain, level: Callable[[float], float]) -> float:
    mean = quad(lambda u: (resident[1] + level(u)) / (invader[1] + level(u)), 0, 1)[0]
    return float(invader[0] / resident[0] * mean)


def _when_rare(invader: _Strain, resident: _Strain, medium: float, dilution: float) -> float:
    ratio = _mean_ratio(invader, resident, lambda u: medium * (1 - dilution ** (u - 1)))
    return float((ratio - 1) * np.log(dilution))


def _contest() -> Case:
    """Draw one that is not so close that 0.1% of its result would need a very fine grid."""
    while True:
        medium, dilution = _draw.number(0.5, 50), _draw.number(2, 1000)
        invader, resident = (
            (_draw.number(0.2, 3), _draw.number(0.1 * medium, 5 * medium)) for _ in range(2)
        )
        ratios = [
            invader[0] / resident[0] * (resident[1] + R) / (invader[1] + R) for R in (0, medium)
        ]
        if abs(np.average(ratios, weights=[1, 3]) - 1) > 0.2 + 0.5 * np.ptp(ratios):
            return invader, resident, medium, dilution


def _slips(invader: _Strain, resident: _Strain, M: float, phi: float) -> Slips:
    u, doublings = (np.arange(10_000) + 0.5) / 10_000, np.log(phi)
    levels = M * (1 - phi ** (u - 1))

    def G(strain: _Strain, R: Any = levels) -> Array:
        return np.asarray(strain[0] * R / (strain[1] + R))

    def r(R: Any = levels, a: _Strain = invader, b: _Strain = resident) -> Array:
        return G(a, R) / G(b, R)

    def growth(ratio: Any) -> float:
        return float((np.mean(ratio) - 1) * doublings)

    return {
        "that is its growth in the flask, and leaves out what the transfer takes away.": lambda: (
            r().mean() * doublings
        ),
        "the 1 is subtracted after multiplying by the logarithm: brackets are missing.": lambda: (
            r().mean() * doublings - 1
        ),
        "the logarithm multiplies only the 1: brackets are missing.": lambda: (
            r().mean() - doublings
        ),
        "that is the mean ratio; go on to Lambda.": lambda: r().mean(),
        "the factor ln(dilution) is missing.": lambda: r().mean() - 1,
        "you multiply by the dilution, and not by its logarithm.": lambda: (r().mean() - 1) * phi,
        "you divide by the logarithm, where you should multiply.": lambda: (
            (r().mean() - 1) / doublings
        ),
        "your logarithm is to base 10; use the natural one, np.log.": lambda: (
            growth(r()) / np.log(10)
        ),
        "your logarithm is to base 2; use the natural one, np.log.": lambda: (
            growth(r()) / np.log(2)
        ),
        "the sign is reversed: an invader that outgrows the resident has Lambda > 0.": lambda: (
            -growth(r())
        ),
        "invader and resident are swapped.": lambda: growth(1 / r()),
        "each strain is (top growth rate, half-saturation), and you read it backward.": lambda: (
            growth(r(levels, invader[::-1], resident[::-1]))
        ),
        "the two half-saturations have changed places.": lambda: growth(
            r(levels, (invader[0], resident[1]), (resident[0], invader[1]))
        ),
        "your ratio leaves out the top growth rates.": lambda: growth(
            r() * resident[0] / invader[0]
        ),
        "your ratio leaves out the half-saturations.": lambda: growth(invader[0] / resident[0]),
        "your growth rates are linear in R; these strains saturate.": lambda: growth(
            invader[0] / invader[1] * resident[1] / resident[0]
        ),
        "the bottom of Monod's law needs brackets.": lambda: growth(
            (invader[0] / invader[1] + 1) / (resident[0] / resident[1] + 1)
        ),
        "you take a ratio of two means; Eq. 13.3 is the mean of a ratio.": lambda: growth(
            G(invader).mean() / G(resident).mean()
        ),
        "you average the difference of the growth rates, and not their ratio.": lambda: growth(
            G(invader) - G(resident)
        ),
        "you add the ratios up; divide by their number to average them.": lambda: growth(r().sum()),
        "you use the ratio in the full medium only, but the level falls.": lambda: growth(r(M)),
        "you use the ratio at the start only, but the level falls.": lambda: growth(
            r(M * (1 - 1 / phi))
        ),
        "you use the ratio at the mean level, which is not the mean of the ratio.": lambda: growth(
            r(levels.mean())
        ),
        "you use the ratio at u = 0.5 only; average over the whole range.": lambda: growth(
            r(M * (1 - phi**-0.5))
        ),
        "you averaged over levels. The resident's doublings crowd near the full medium.": lambda: (
            growth(r(u * M * (1 - 1 / phi)))
        ),
        "you averaged evenly over R from 0 to the medium. Average over u, the doublings.": lambda: (
            growth(r(u * M))
        ),
        "your levels lack the medium.": lambda: growth(r(levels / M)),
        "your levels are the food that is in cells, and not the food that is left.": lambda: growth(
            r(M - levels)
        ),
        "in your levels, the exponent u - 1 needs brackets.": lambda: growth(
            r(M * (1 - phi**u - 1))
        ),
        "in your levels, the exponent is never negative, so the levels are.": lambda: growth(
            r(M * (1 - phi**u))
        ),
        "in your levels, the medium multiplies only the 1: brackets are missing.": lambda: growth(
            r(M - phi ** (u - 1))
        ),
        "your result is nan. Does your grid reach u = 1, where the ratio is 0 / 0?": lambda: growth(
            r(np.zeros(1))
        ),
    }


EXERCISES = {
    "growth when rare": exercise(
        [
            ((2, 4), (0.5, 1), 10, 100),
            ((0.5, 1), (2, 4), 10, 100),
            ((1.5, 0.5), (1, 3), 2, 10),
            ((0.8, 5), (1.2, 0.4), 5, 1000),
            ((3, 2), (0.7, 2), 20, 2),
            ((0.3, 0.2), (0.1, 0.6), 0.5, 50),
            *(_contest() for _ in range(34)),
        ],
        _when_rare,
        _slips,
        tolerance=1e-3,
    ),
}
