"""Seeded, generated networks with their studies. None is a real place."""

import numpy as np
import polars as pl
import tomlkit

STATES = list(range(100, -1, -5))
# Share of the sections, usual width in feet, usual traffic, and points lost in a year.
CLASSES = {"local": (0.6, 28, 400, 1.8), "collector": (0.25, 34, 2500, 2.2)}
CLASSES["arterial"] = (0.15, 48, 11_000, 2.6)
# Cost a square yard, range, effect and wait. The first six are those of tests/cases/town.
TREATMENTS = {
    "crack_seal": (1.1, [70, 90], {"gain": 3}, 3),
    "chip_seal": (3.6, [60, 85], {"gain": 8}, 5),
    "patch": (4.2, [30, 65], {"gain": 9}, 3),
    "thin_overlay": (17.0, [50, 72], {"resets_to": 90}, 5),
    "mill_overlay": (28.0, [25, 60], {"resets_to": 95}, 6),
    "reconstruct": (72.0, [0, 40], {"resets_to": 100}, 8),
    "slurry_seal": (2.6, [65, 88], {"gain": 6}, 4),
    "cape_seal": (6.5, [50, 75], {"gain": 13}, 6),
    "thick_overlay": (36.0, [20, 55], {"resets_to": 98}, 8),
    "reclaim": (48.0, [0, 45], {"resets_to": 97}, 8),
}
# Set-up costs of the first six treatments. Assumptions, of the size of the defaults'.
SETUP_COSTS = dict(zip(TREATMENTS, (500, 2000, 1000, 8000, 10_000, 25_000), strict=False))
# A tight budget: about half of what the sections would spend with no limit.
BUDGET_A_SQYD = 0.9


def write_study(
    folder, sections, years, *, families=3, treatments=6, traffic=True, old_surveys=False, seed=0
):
    """Write a study and its inventory, and return the study's path."""
    rng = np.random.default_rng(seed)
    share, width_ft, aadt, loss = map(np.array, zip(*CLASSES.values(), strict=True))
    # Families take the classes in turn.
    family = np.arange(sections) % families
    if families < sections:
        weights = share[np.arange(families) % 3]
        family = rng.choice(families, sections, p=weights / weights.sum())
    road_class = family % 3
    length_mi = rng.lognormal(np.log(0.12), 0.7, sections).round(4)
    columns = {
        "id": pl.int_range(sections, eager=True).cast(pl.String).str.zfill(7),
        "family": "f" + pl.Series(family).cast(pl.String),
        "class": pl.Series(list(CLASSES)).gather(road_class),
        "pci": np.clip(100 * rng.beta(3.2, 1.6, sections), 1, 100).round(),
        "length_mi": length_mi,
        "area_sqyd": (length_mi * 5280 * width_ft[road_class] / 9).round(),
    }
    if traffic:
        columns["aadt"] = (aadt[road_class] * rng.lognormal(0, 0.7, sections)).round()
    if old_surveys:
        columns["survey_year"] = 2027 - rng.integers(0, 6, sections)
    folder.mkdir(parents=True, exist_ok=True)
    pl.DataFrame(columns).write_csv(folder / "sections.csv")
    pace = np.r_[1, 1, 1, rng.uniform(0.7, 1.4, families)]
    study = {
        "title": "A generated network",
        "start_year": 2027,
        "years": years,
        "budget": round(BUDGET_A_SQYD * columns["area_sqyd"].sum()),
        "inflation_rate": 0.02,
        "traffic_growth": 0.01,
        "inventory": {"file": "sections.csv"},
        "families": {f"f{n}": _family(loss[n % 3] * pace[n]) for n in range(families)},
        "treatments": {
            name: {"cost": cost, "condition": span, **effect, "wait_years": wait}
            for name, (cost, span, effect, wait) in list(TREATMENTS.items())[:treatments]
        },
    }
    (folder / "study.toml").write_text(tomlkit.dumps(study), "utf-8")
    return folder / "study.toml"


def write_streets(folder, sections, years, *, one_route=False, seed=0):
    """As `write_study`, with set-up costs, and streets of about eight like sections.

    `one_route` puts those end to end, as one road of tenth-mile sections.
    """
    path, rng = write_study(folder, sections, years, seed=seed), np.random.default_rng([seed, 1])
    roads = pl.read_csv(folder / "sections.csv", schema_overrides={"id": pl.String})
    roads = roads.sort("family", pl.col("pci") + rng.normal(0, 10, sections))
    street = rng.permutation(sections)[np.cumsum(rng.random(sections) < 1 / 8) % sections]
    roads = roads.with_columns(street="Street " + pl.Series(street).cast(pl.String))
    roads = roads.sort("street", maintain_order=True)
    if one_route:
        area = (pl.col("area_sqyd") * 0.1 / pl.col("length_mi")).round()
        roads = roads.with_columns(street=pl.lit("Route 1"), length_mi=0.1, area_sqyd=area)
    end = pl.col("length_mi").cum_sum().over("street").round(4)
    roads = roads.with_columns(end_mp=end)
    roads = roads.with_columns(begin_mp=pl.col("end_mp").shift(fill_value=0).over("street"))
    roads.drop("length_mi").write_csv(folder / "sections.csv")
    study = tomlkit.parse(path.read_text("utf-8"))
    study["budget"] = round(BUDGET_A_SQYD * roads["area_sqyd"].sum())
    for name, cost in SETUP_COSTS.items():
        study["treatments"][name]["setup_cost"] = cost
    path.write_text(tomlkit.dumps(study), "utf-8")
    return path


def _family(loss):
    shape = {100: 0.7, 75: 1.25, 50: 1.6, 25: 1.25, 0: 0.7}
    return {
        "states": STATES,
        "yearly_loss": [[pci, round(loss * part, 4)] for pci, part in shape.items()],
        "user_cost": [[100, 0.0], [70, 0.008], [40, 0.045], [0, 0.14]],
        "upkeep_cost": [[100, 0.02], [70, 0.15], [40, 0.7], [0, 2.0]],
        "salvage": [[100, 45.0], [70, 36.0], [40, 16.0], [0, 0.0]],
    }
