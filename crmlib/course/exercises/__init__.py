"""Every coding exercise, by the name that its notebook passes to ``check``."""

from crmlib.course.exercises import competition

EXERCISES = {
    **competition.EXERCISES,
}
