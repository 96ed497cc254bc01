"""The five-minute tasks within the chapters, a file for each chapter. They are never graded."""

from dataclasses import replace
from importlib import import_module
from pkgutil import iter_modules

from crmlib.course.exercise import Exercise

TASKS: dict[str, Exercise] = {
    name: replace(task, name=name)
    for module in iter_modules(__path__)
    for name, task in import_module(f"{__name__}.{module.name}").TASKS.items()
}
