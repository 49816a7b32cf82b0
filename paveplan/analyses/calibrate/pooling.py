"""A chain for each family, lent by a pool where the family has too few pairs of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from deterioration.surveys.fit import Fit, fit_family, fit_pool
from deterioration.surveys.grid import Grid
from paveplan.analyses.calibrate.pairing import as_pairs
from paveplan.read.study.words import vocabulary

LEAST_FAMILY_PAIRS = 50
EVERY_SECTION = "all sections"


@dataclass(frozen=True, eq=False)
class FamilyFits:
    """`pooled_with` names the pool whose chain a family took."""

    pool: Fit
    fits: Mapping[str, Fit]
    pooled_with: Mapping[str, str]


def fit_families(pairs: pl.DataFrame, names: Sequence[str], grid: Grid) -> FamilyFits:
    """A family's pool is those of its surface, where names tell it, and otherwise every section."""
    everything = fit_pool(as_pairs(pairs), grid, EVERY_SECTION)
    own = {name: rows for (name,), rows in pairs.group_by("family")}
    fits, pooled_with = {}, {}
    for surface, members in _by_surface(names).items():
        pool, pool_name = everything, EVERY_SECTION
        alike = pairs.filter(pl.col("family").is_in(members))
        if surface and len(members) > 1 and LEAST_FAMILY_PAIRS <= len(alike) < len(pairs):
            pool_name = f"all {surface.replace('_', ' ')} sections"
            pool = fit_family(as_pairs(alike), everything, pool_name)
        for name in members:
            rows = own.get(name, pairs.clear())
            if len(rows) == len(pairs):
                fits[name] = everything
            elif len(rows) >= LEAST_FAMILY_PAIRS:
                fits[name] = fit_family(as_pairs(rows), pool, f"family {name}")
            else:
                fits[name], pooled_with[name] = pool, pool_name
    return FamilyFits(everything, {name: fits[name] for name in names}, pooled_with)


def _by_surface(names: Sequence[str]) -> dict[str | None, list[str]]:
    surfaces = vocabulary("surfaces", {})
    groups: dict[str | None, list[str]] = {}
    for name in names:
        groups.setdefault(surfaces.meaning(name), []).append(name)
    return groups
