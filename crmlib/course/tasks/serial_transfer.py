"""The tasks of Chapter 13."""

from math import log, log2, log10

from crmlib.course.exercise import Exercise
from crmlib.course.exercises.drawing import Draws

_draw = Draws(1301)
_Counts = tuple[float, float]


def _shortest_period(
    max_growth: float, half_saturation: float, medium: float, dilution: float
) -> float:
    return log(dilution) * (1 + half_saturation / medium) / max_growth


def _rise(counts: _Counts, dilution: float) -> float:
    return log(dilution * counts[1] / counts[0])


def _relative_fitness(invader: _Counts, resident: _Counts, dilution: float) -> float:
    return _rise(invader, dilution) / _rise(resident, dilution)


TASKS = {
    "shortest period": Exercise(
        cases=[
            (_draw.number(0.1, 3), _draw.number(low, 10 * low), _draw.number(1, 30), dilution)
            for low in (0.02, 0.5, 3, 40)
            for dilution in (1.5, 2, 10, 100, 1000)
        ],
        answer=_shortest_period,
        mistakes={
            "that is for the top growth rate; in this medium it grows at G(M), which is less.": (
                lambda top, half, M, phi: log(phi) / top
            ),
            "a growth rate counts factors of e, not doublings: use np.log, not np.log2.": (
                lambda top, half, M, phi: log2(phi) * (1 + half / M) / top
            ),
            "use the natural logarithm, np.log, not np.log10.": (
                lambda top, half, M, phi: log10(phi) * (1 + half / M) / top
            ),
            "growth is exponential, so it is the logarithm of the dilution that it makes up.": (
                lambda top, half, M, phi: phi * (1 + half / M) / top
            ),
            "that is one doubling time; it must multiply by the whole dilution factor.": (
                lambda top, half, M, phi: log(2) * (1 + half / M) / top
            ),
            "that is the primer's straight line; Monod's curve divides by H + M.": (
                lambda top, half, M, phi: log(phi) * half / M / top
            ),
            "that is upside down: a faster strain needs a shorter period.": (
                lambda top, half, M, phi: 1 / _shortest_period(top, half, M, phi)
            ),
        },
    ),
    "relative fitness": Exercise(
        cases=[
            ((invader, round(invader * gain)), (resident, round(resident * change)), dilution)
            for invader, resident, dilution in [(20, 300, 10), (60, 180, 100), (240, 80, 1000)]
            for gain in (0.4, 1, 2.5)
            for change in (0.8, 1.3)
        ],
        answer=_relative_fitness,
        mistakes={
            "the second flask starts at the first count divided by the dilution.": (
                lambda a, b, phi: _relative_fitness(a, b, 1)
            ),
            "that is the ratio of their increases; doublings are the logarithms of those.": (
                lambda a, b, phi: (a[1] / a[0]) / (b[1] / b[0])
            ),
            "that is the difference of their logarithms; relative fitness is the ratio.": (
                lambda a, b, phi: _rise(a, phi) - _rise(b, phi)
            ),
            "that is the difference of their doublings; relative fitness is the ratio.": (
                lambda a, b, phi: (_rise(a, phi) - _rise(b, phi)) / log(2)
            ),
            "invader and resident are swapped.": lambda a, b, phi: _relative_fitness(b, a, phi),
            "the resident's count changes too, so work out its doublings in the same way.": (
                lambda a, b, phi: _rise(a, phi) / log(phi)
            ),
            "the transfer divides the first count by the dilution, and not the second.": (
                lambda a, b, phi: _relative_fitness(a, b, 1 / phi)
            ),
        },
    ),
}
