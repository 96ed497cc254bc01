"""The task of Chapter 7."""

from cmath import sqrt

from crmlib.course.exercise import Exercise


def _growth(k: complex, d: float, s: float) -> float:
    return max((sign * 1j * sqrt(s * k) - s * d / 2).real for sign in (1, -1))


TASKS = {
    "growth in scarcity": Exercise(
        cases=[
            (k, d, s)
            for k in (4 + 0j, 3 + 4j, 3 - 4j, -9 + 0j, 2 + 0.1j, 0.5 - 0.02j)
            for d, s in [(3, 0.01), (40, 0.0001), (-2, 0.04), (0, 0.0025)]
        ],
        answer=_growth,
        mistakes={
            "Eq. 7.3 has two signs, and either can give the larger real part.": lambda k, d, s: (
                (1j * sqrt(s * k)).real - s * d / 2
            ),
            "try both signs: that imaginary part can be negative.": lambda k, d, s: (
                sqrt(s * k).imag - s * d / 2
            ),
            "multiply the root by 1j before you take the real part.": lambda k, d, s: (
                sqrt(s * k).real - s * d / 2
            ),
            "if k is complex or negative, the first term has a real part too.": lambda k, d, s: (
                -s * d / 2
            ),
            "the damping term is s * d / 2, with a half.": lambda k, d, s: _growth(k, 2 * d, s),
            "positive damping lowers the growth, so subtract it.": lambda k, d, s: _growth(
                k, -d, s
            ),
            "the damping is proportional to s too.": lambda k, d, s: _growth(k, d / s, s),
            "s goes under the root, with k.": lambda k, d, s: _growth(k / s, d, s),
            "take the real part before its size: abs of a complex number is its length.": (
                lambda k, d, s: abs(sqrt(s * k)) - s * d / 2
            ),
        },
    ),
}
