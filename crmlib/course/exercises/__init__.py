"""Every coding exercise, by the name that its notebook passes to ``check``."""

from crmlib.course.exercises import closing, competition, essential, exchange, syntrophy

EXERCISES = {
    **competition.EXERCISES,
    **exchange.EXERCISES,
    **essential.EXERCISES,
    **syntrophy.EXERCISES,
    **closing.EXERCISES,
}
