"""Seeded studies of one section, which between them use every feature of the model."""

import numpy as np

from deterioration.chain import Chain
from deterioration.scale import IRI_US, PCI
from optimizer.model import Family, Problem, Sections, Treatment
from scenarios.study import Study

AREA = 1000.0


def downhill(random, shape):
    matrices = np.triu(random.random(shape) ** 2) + np.eye(shape[-1])
    return matrices / matrices.sum(axis=-1, keepdims=True)


def random_family(random, name, scale, ages):
    count = random.integers(4, 7)
    worn = np.linspace(0, 1, count)
    chain = Chain(scale.from_pci(100 - 100 * worn), downhill(random, (ages, count, count)))
    return Family(name, chain, 0.2 * worn**2, 3 * worn, random.uniform(0, 20) * (1 - worn))


def random_treatments(random, scale, first):
    def between(low, high):
        return tuple(np.sort(scale.from_pci([random.uniform(*low), random.uniform(*high)])))

    def common(name, cost, low, high):
        return {
            "name": name,
            "cost": random.uniform(cost / 4, cost),
            "condition": between(low, high),
            "wait_years": int(random.integers(0, 4)),
        }

    count = len(first.chain.states)
    return (
        Treatment(**common("seal", 3, (10, 50), (70, 100)), gain=random.uniform(5, 30)),
        Treatment(
            **common("patch", 4, (-10, 30), (50, 90)),
            transitions=downhill(random, (count, count))[::-1, ::-1],
            families=("old",),
        ),
        Treatment(**common("overlay", 14, (0, 40), (50, 80)), resets_to=float(scale.from_pci(88))),
        Treatment(
            **common("rebuild", 25, (-10, 0), (30, 70)),
            resets_to=float(scale.from_pci(100)),
            to_family="new",
        ),
    )


def random_study(seed, *, oldest=3, **settings):
    """A study of the section "A", and a cap or None."""
    random = np.random.default_rng(seed)
    scale = IRI_US if seed % 3 == 1 else PCI
    families = tuple(
        random_family(random, name, scale, random.choice([1, oldest + 1]))
        for name in ("new", "old")
    )
    condition = scale.round(scale.from_pci(random.uniform(25, 95)))
    traffic, survey_age = random.uniform(100, 3000), random.integers(0, 3)
    drawn = {
        "objective": "condition" if seed % 4 == 3 else "cost",
        "discount_rate": random.uniform(0.01, 0.08),
        "inflation_rate": random.uniform(0, 0.1),
        "traffic_growth": random.uniform(-0.05, 0.1),
        "max_repairs": int(random.integers(0, 3)),
    }
    problem = Problem(
        Sections(["A"], [1], [AREA], [0.1], [traffic], [condition], [survey_age]),
        families,
        random_treatments(random, scale, families[1]),
        budget=np.full(random.integers(4, 8), 1e9),
        start_year=2030,
        scale=scale,
        **(drawn | settings),
    )
    # It allows the overlay for a few years, until prices rise.
    cap = AREA * problem.treatments[2].cost * 1.15 if seed % 5 == 2 else None
    return Study(problem), cap
