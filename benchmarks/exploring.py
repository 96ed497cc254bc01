"""How long a move of the open explorer takes, for ten species of every kind of model."""

from collections.abc import Iterator
from contextlib import redirect_stdout
from io import StringIO
from time import perf_counter
from typing import Any

import numpy as np

from benchmarks.common import competitors, show
from crmlib import Colimited, CustomGrowth, Liebig, Model, Monod, Substitutable, Tilman
from crmlib.viz import explore

_FACTORS = (0.01, 0.1, 0.5, 2, 10, 100)


def report() -> None:
    """Move each slider across its range, and untick each consumer."""
    for name, model in _communities(10):
        waits = sorted(_waits(model))
        result = f"median {1000 * np.median(waits):.0f} ms, slowest {1000 * waits[-1]:.0f} ms"
        show(name, result, waits[-1] <= 0.3)


def _waits(model: Model) -> Iterator[float]:
    screen, panel, box = explore(model)._widgets()
    sliders = [*panel.factors.values(), panel.entry, panel.duration]
    moves = [(slider, slider.value * factor) for slider in sliders for factor in _FACTORS]
    # With no notebook, the saved copy of each picture is printed.
    with redirect_stdout(StringIO()):
        screen.show(box, [], "", "")
        for control, value in [*moves, *((tick, False) for tick in panel.present)]:
            start = perf_counter()
            control.value = value
            yield perf_counter() - start
            panel.reset.click()


def _communities(n: int) -> Iterator[tuple[str, Model]]:
    rng, one = np.random.default_rng(0), np.eye(n)
    products, (a, b) = rng.dirichlet(np.ones(n), n).T, rng.uniform(0.1, 1, (2, n, n))
    pump: dict[str, Any] = {"inflow": 1, "outflow": 0.1, "mortality": 0.1}
    gifts = 0.9 * np.roll(one, 1, axis=0)
    yield "competitors", competitors(n)
    yield (
        "a ring of gifts, which swings",
        Substitutable.at_equilibrium(
            resources=1, consumers=0.05, consumption=one, production=gifts
        ),
    )
    yield (
        "Monod, with leakage",
        Monod(
            consumption=a + one, half_saturation=b, leakage=0.4, leaked_products=products, **pump
        ),
    )
    yield (
        "Liebig",
        Liebig(
            consumption=a, efficiency=1 - 0.8 * one, leakage=0.2, excess_products=products, **pump
        ),
    )
    yield "Tilman", Tilman(max_growth=1, half_saturation=a, efficiency=30 * b, **pump)
    yield "Colimited", Colimited(requirements=0.6 * one + 0.04, rate=1, **pump)
    yield (
        "CustomGrowth, with its gradient",
        CustomGrowth(
            growth=lambda R: (R / (1 + R)) @ a,
            gradient=lambda R: a / (1 + R[:, None]) ** 2,
            shape=(n, n),
            **pump,
        ),
    )
