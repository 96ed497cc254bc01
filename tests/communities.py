"""Seeded random communities of every model kind, resting at a known state."""

import json
from inspect import signature
from pathlib import Path

import numpy as np

from crmlib import Colimited, CustomGrowth, Liebig, Monod, Substitutable, Tilman

EXCHANGING = ["specialist", "substitutable", "colimited", "custom"]
KINDS = [*EXCHANGING, "liebig", "monod", "tilman"]
LIEBIG_PAIR = Liebig(
    consumption=[[1, 0.25], [0.25, 1]],
    efficiency=[[1, 5], [5, 1]],
    leakage=0,
    excess_products=[[0, 1], [1, 0]],
    inflow=3,
    outflow=1,
    mortality=1,
)
# Faster in plenty, and faster in scarcity.
SEASONAL_PAIR = Monod.from_growth(
    max_growth=[[1, 0.62]], half_saturation=[[4, 0.1]], efficiency=1, inflow=0, mortality=0
)


def flask(kind, seed, *, order=1.0, leaky=False):
    """Return a closed flask, a start, and the resource that each consumer is made of, per head.

    `order` below 1 makes resources run out in a finite time, where the model allows it.
    """
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 4, 2)
    C = rng.uniform(0.5, 2, (m, n)) * (rng.random((m, n)) < 0.7)
    C[rng.integers(m, size=n), range(n)] = 1
    R, N = rng.uniform(0.5, 3, m), 10 ** rng.uniform(-6, 0, n)
    closed, P = {"inflow": 0, "mortality": 0}, 0.1 * leaky * C * rng.random((m, n))
    if kind == "liebig":
        efficiency = rng.uniform(0.3, 1, (m, n))
        products = rng.dirichlet(np.ones(m), m).T if leaky else np.eye(m)
        model = Liebig(
            consumption=C, efficiency=efficiency, leakage=0.2, excess_products=products, **closed
        )
        return model, R, N, ((C > 0) / efficiency).sum(axis=0)
    if kind == "monod":
        # Leaked food may be something that nobody eats.
        leaks = {"leakage": 0.3 * leaky, "leaked_products": rng.dirichlet(np.ones(m), m).T}
        H = rng.uniform(0.1, 3, (m, n))
        return Monod(consumption=C, half_saturation=H, **leaks, **closed), R, N, np.ones(n)
    if kind == "tilman":
        efficiency = rng.uniform(0.3, 1, (m, n))
        model = Tilman(max_growth=C.max(axis=0), half_saturation=C, efficiency=efficiency, **closed)
        return model, R, N, ((C > 0) / efficiency).sum(axis=0)
    if kind == "colimited":
        Q = order * (C > 0)
        return Colimited(requirements=Q, rate=C.max(axis=0), **closed), R, N, Q.sum(axis=0)
    if kind == "custom":
        model = CustomGrowth(growth=lambda R: R**order @ C, shape=(m, n), **closed)
        return model, R, N, np.full(n, order)
    if kind == "specialist":
        C = 1.0 * (np.arange(m)[:, None] == C.argmax(axis=0))
    return Substitutable(consumption=C, production=P * (C > 0), **closed), R, N, np.ones(n)


def community(kind, seed, size=4, abundance=1.0, gifts=0.0, outflow=0.0, spare=0):
    """Return a model with its resources and consumers. `gifts` below 1 keeps all rates positive."""
    rng = np.random.default_rng(seed)
    m = size + spare
    R, N = rng.uniform(0.7, 1.4, m), abundance * rng.uniform(0.7, 1.4, size)
    own, state = np.eye(m, size), {"resources": R, "consumers": N, "outflow": outflow}
    C = own * rng.uniform(1, 2, size) + rng.uniform(0.05, 0.5, (m, size))
    if kind == "liebig":
        products = rng.dirichlet(np.ones(m), (2, m)).transpose(0, 2, 1)
        # Outflow must remove what spare resources receive as excess.
        state["outflow"] = outflow + 4 * N.sum() * (np.arange(m) >= size)
        return (
            Liebig.at_equilibrium(
                consumption=C + 4 * size * own,
                efficiency=np.where(own, 0.05, 100),
                leakage=0.2,
                excess_products=products[0],
                leaked_products=products[1],
                **state,
            ),
            R,
            N,
        )
    if kind == "monod":
        traits = {
            "consumption": C,
            "half_saturation": rng.uniform(3, 6, (m, size)),
            "leaked_products": rng.dirichlet(np.full(m, 0.2), m).T,
        }
        eaten = -Monod.at_equilibrium(**traits, **state).impact(R) @ N
        leakage = gifts * min(
            0.9, (eaten / (traits["leaked_products"] @ eaten + 1e-9 * eaten)).min()
        )
        return Monod.at_equilibrium(leakage=leakage, **traits, **state), R, N
    if kind == "tilman":
        state["outflow"] = outflow + N.sum() * (np.arange(m) >= size)
        # With gifts, a consumer uses less of what limits it, and more of what limits others.
        model = Tilman.at_equilibrium(
            max_growth=rng.uniform(1, 2, size),
            half_saturation=4 * own + rng.uniform(0.1, 1, (m, size)),
            efficiency=1 / (C + 3 * gifts * rng.random() ** 3 * np.roll(own, 1, axis=0)),
            **state,
        )
        return model, R, N
    if kind == "colimited":
        # Without outflow nothing would pin the spare resources.
        state["outflow"] = outflow + 0.5 * N.mean() * bool(spare)
        needs = (
            3 * own
            + (rng.random((m, size)) < 0.4) * np.tri(m, size, -1)
            + np.eye(m, size, -spare) * bool(spare)
        )
        bare = Colimited.at_equilibrium(
            requirements=needs + 0.5 * (spare > 0), rate=rng.uniform(0.5, 1, size), **state
        )
    elif kind == "custom":
        before = np.arange(size) - 1
        bare = CustomGrowth.at_equilibrium(
            growth=lambda R: R @ C + 0.1 * R[:size] * R[before], shape=(m, size), **state
        )
    else:
        bare = Substitutable.at_equilibrium(
            consumption=C * own if kind == "specialist" and not spare else C, **state
        )
    P = rng.random((m, size)) ** 4
    P *= gifts / max((P.sum(axis=0) / bare.mortality).max(), (P @ N / bare.inflow).max())
    return (
        bare.replace(
            production=P, mortality=bare.mortality - P.sum(axis=0), inflow=bare.inflow - P @ N
        ),
        R,
        N,
    )


def coexists(model, factor):
    try:
        rest = model.replace(inflow=factor * model.inflow).equilibrium()
    except ValueError:
        return False
    return rest.feasible and rest.verdict == "stable"


def monod_cases():
    """Return models, each with its results from community-simulator (Marsland et al. 2020)."""
    path, pairs = Path(__file__).parent / "models" / "monod_cases.json", []
    for case in json.loads(path.read_text(encoding="utf-8"))["cases"]:
        rates = {name: case[name] for name in signature(Monod).parameters if case.get(name)}
        pairs.append((Monod(**{"half_saturation": np.inf} | rates), case))
    return pairs
