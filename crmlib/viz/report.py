"""A diagnosis in two pictures."""

import numpy as np
from matplotlib.axes import Axes

from crmlib.diagnosis.report import Diagnosis
from crmlib.viz.style import CONSUMERS, NEUTRAL, UNSTABLE


def plot_diagnosis(left: Axes, right: Axes, diagnosis: Diagnosis) -> None:
    """Plot the abundances, and who is lost in each removal and addition, under their names."""
    if diagnosis.equilibrium is None:
        raise ValueError("diagnosis has no equilibrium to plot; print it to see why")
    names = diagnosis.consumers
    left.barh(range(len(names)), diagnosis.equilibrium.consumers, color=CONSUMERS[0])
    left.set_yticks(range(len(names)), names, parse_math=False)
    left.set(xlabel="abundance $N^*$", ylim=(len(names) - 0.5, -0.5), title="At equilibrium")

    experiments = {f"− {name}": outcome for name, outcome in diagnosis.removals.items()}
    experiments |= {f"+ {name}": outcome for name, outcome in diagnosis.additions.items()}
    for row, (label, outcome) in enumerate(experiments.items()):
        if outcome.unsettled and not outcome.lost:
            right.text((len(names) - 1) / 2, row, "never settles", ha="center", va="center")
            continue
        lost = np.isin(names, outcome.lost)
        stays = ~lost & (np.array([f"− {name}" for name in names]) != label)
        right.plot(np.flatnonzero(stays), np.full(stays.sum(), row), "o", color=NEUTRAL)
        right.plot(np.flatnonzero(lost), np.full(lost.sum(), row), "X", color=UNSTABLE, ms=9, mew=0)
    right.set_xticks(range(len(names)), names, rotation=40, ha="right", parse_math=False)
    right.set_yticks(range(len(experiments)), list(experiments), parse_math=False)
    right.set(
        xlim=(-0.5, len(names) - 0.5), ylim=(len(experiments) - 0.5, -0.5), title="Who is lost (×)"
    )
