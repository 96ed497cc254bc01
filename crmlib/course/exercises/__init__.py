"""Every coding exercise, by the name that its notebook passes to ``check``."""

from dataclasses import replace

from crmlib.course.exercises import (
    assembly,
    bench,
    closing,
    competition,
    cones,
    essential,
    exchange,
    fitting,
    primer,
    robustness,
    saturation,
    syntrophy,
)

# In the order of the book, which is that of the columns of a table of marks.
_PARTS = (primer, competition, cones, exchange, essential, syntrophy, robustness)
_LATER_PARTS = (closing, saturation, bench, assembly, fitting)
EXERCISES = {
    name: replace(exercise, name=name)
    for part in (*_PARTS, *_LATER_PARTS)
    for name, exercise in part.EXERCISES.items()
}
