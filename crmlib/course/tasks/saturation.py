"""The tasks of Chapter 12."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Exercise
from crmlib.course.exercises.drawing import Draws, repeated

_draw = Draws(1201)


def _uptake_slope(consumption: float, half_saturation: float, level: float) -> float:
    return consumption / (1 + level / half_saturation) ** 2


def _limited_growth(max_growth: float, half_saturation: Array, levels: Array) -> float:
    return max_growth / (1 + float((half_saturation / levels).max()))


def _shares(half: Array, levels: Array) -> Array:
    return levels / (half + levels)


TASKS = {
    "uptake slope": Exercise(
        cases=[
            (_draw.number(), _draw.number(), _draw.number(low, 10 * low))
            for low in repeated([0.01, 0.1, 1, 10], 20)
        ],
        answer=_uptake_slope,
        mistakes={
            "that is the uptake, the height of the curve; its slope is h U / R.": (
                lambda C, H, R: C * R / (1 + R / H)
            ),
            "that is U / R, the slope of a straight line; multiply it by the hunger.": (
                lambda C, H, R: C / (1 + R / H)
            ),
            "hunger is the idle share, H / (H + R); you used the busy one.": (
                lambda C, H, R: C / (1 + R / H) * R / (H + R)
            ),
            "that is h U; divide it by the level.": lambda C, H, R: R * _uptake_slope(C, H, R),
            "C is the slope in scarcity, not the top rate: uptake is C R / (1 + R / H).": (
                lambda C, H, R: C * H / (H + R) ** 2
            ),
            "that is only the hunger; multiply it by U / R.": lambda C, H, R: H / (H + R),
        },
    ),
    "limited growth": Exercise(
        cases=[
            (_draw.number(), _draw.array(m, low=0.05, high=20), _draw.array(m))
            for m in repeated([2, 3, 4], 24)
        ],
        answer=_limited_growth,
        mistakes={
            "the limit is the resource with the lowest curve, not the lowest level.": (
                lambda top, H, R: top * _shares(H, R)[R.argmin()]
            ),
            "the limit depends on the levels too, not only on the largest half-saturation.": (
                lambda top, H, R: top * _shares(H, R)[H.argmax()]
            ),
            "essential resources do not add up: the lowest curve sets the pace.": (
                lambda top, H, R: top * _shares(H, R).sum()
            ),
            "you multiplied the curves; only the lowest one counts.": (
                lambda top, H, R: top * np.prod(_shares(H, R))
            ),
            "you took the highest curve; the lowest sets the pace.": (
                lambda top, H, R: top * _shares(H, R).max()
            ),
            "that is the share of its top growth rate; multiply by max_growth.": (
                lambda top, H, R: _shares(H, R).min()
            ),
            "that is a rate for each resource; return only the lowest.": (
                lambda top, H, R: top * _shares(H, R)
            ),
        },
    ),
}
