"""Seeded, generated towns whose random rules are set around a known plan. None is a real place.

The known plan is one for the same streets with their traffic shuffled, so it keeps the rules and is
far from the best. The studies use only keys that the first release reads.
"""

import numpy as np
import polars as pl
import tomlkit

import paveplan

# Share of the sections, width in feet and usual traffic.
CLASSES = {"local": (0.6, 28, 400), "collector": (0.25, 34, 2500), "arterial": (0.15, 48, 11_000)}
SEALS = ["crack_seal", "chip_seal", "microsurface_seal"]
START = 2027


def write_town(folder, seed, most_sections=500):
    """Write a town, and return its study's path and the known plan's benefit."""
    rng = np.random.default_rng(seed)
    roads = _roads(rng, round(30 * (most_sections / 30) ** rng.random()))
    years = int(rng.integers(5, 11))
    area_sqyd = (roads["length_ft"] * roads["width_ft"]).sum() / 9
    study = {"format": 1, "start_year": START, "years": years, "inventory": {"file": "roads.csv"}}
    study["budget"] = round(area_sqyd * rng.uniform(0.8, 2.0))
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "study.toml"

    def load(table):
        table.write_csv(folder / "roads.csv")
        path.write_text(tomlkit.dumps(study), "utf-8")
        return paveplan.load_study(path)

    shuffled = roads.with_columns(aadt=rng.permutation(roads["aadt"].to_numpy()))
    known = paveplan.plan(load(shuffled), gap=0.5, jobs=1)
    study |= _rules(rng, known, roads, years)
    return path, paveplan.evaluate(load(roads), known.work_plan).benefit


def _roads(rng, count):
    share, width_ft, aadt = map(np.array, zip(*CLASSES.values(), strict=True))
    kind = rng.choice(len(share), count, p=share)
    return pl.DataFrame(
        {
            "id": [f"S{number:04d}" for number in range(count)],
            "class": np.array(list(CLASSES))[kind],
            "district": [f"D{number}" for number in rng.integers(rng.integers(2, 9), size=count)],
            "PCI": np.clip(100 * rng.beta(3.2, 1.6, count), 1, 100).round(),
            "length_ft": rng.lognormal(np.log(450), 0.5, count).round(),
            "width_ft": width_ft[kind],
            "aadt": (aadt[kind] * rng.lognormal(0, 0.7, count)).round(),
        }
    )


def _rules(rng, known, roads, years):
    """One to three kinds of rule, each of which the known plan keeps with little to spare."""
    jobs = known.work_plan.select("section_id", "year", "treatment", "cost")
    jobs = jobs.join(roads, left_on="section_id", right_on="id")

    def spend(which, factor):
        own = jobs.filter(which)
        by_year = np.bincount(own["year"].to_numpy() - START, own["cost"].to_numpy(), years)
        return (np.ceil if factor > 1 else np.floor)(by_year * factor).astype(int).tolist()

    spare = 1 + rng.uniform(0.005, 0.05)
    rules = {"budget": spend(pl.lit(True), spare), "spending": {}}
    kinds = rng.choice(["shares", "floor", "seals", "funds"], rng.integers(1, 4), replace=False)
    if "shares" in kinds:
        share = rng.uniform(0.5, 0.9)
        for name in sorted(set(jobs["district"])):
            least = spend(pl.col("district") == name, share)
            rules["spending"][name] = {"districts": [name], "least": least}
    if "floor" in kinds:
        first = int(rng.integers(years))
        level = known.years["mean_condition"][first:].min() - rng.uniform(0.01, 0.2)
        rules["floors"] = {"mean": {"mean_condition": level, "from_year": START + first}}
    if "seals" in kinds:
        most = spend(pl.col("treatment").is_in(SEALS), rng.uniform(1.01, 1.2))
        rules["spending"]["seals"] = {"treatments": SEALS, "most": most}
    if "funds" in kinds:
        main = sorted(set(roads["class"]) - {"local"})
        state = spend(pl.col("class") != "local", 0.9)
        general = (np.array(rules["budget"]) - state).tolist()
        rules["funds"] = {
            "state": {"amount": state, "classes": main},
            "general": {"amount": general, "carry_forward": bool(rng.integers(2))},
        }
    return rules
