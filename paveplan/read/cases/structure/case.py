"""A case that has been read and checked."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from deterioration.arrays import Floats
from deterioration.layered.creep import Material
from deterioration.layered.damage import Wear
from deterioration.layered.elastic import Point
from deterioration.layered.loads import Climate, Load, growing
from deterioration.layered.response import Response
from deterioration.layered.serviceability import Serviceability
from optimizer.patching.model import Terms


@dataclass(frozen=True, eq=False)
class Design:
    """One pavement. `materials` is empty if it was given by its response series."""

    name: str
    materials: dict[str, Material]
    responses: dict[tuple[Point | None, str], Response]
    wear: Wear


@dataclass(frozen=True, eq=False)
class Maintenance:
    terms: Terms
    strategies: dict[str, list[float]]
    counted_loads_per_day: list[float]
    done: list[float]
    effort: float


@dataclass(frozen=True, eq=False)
class Case:
    path: Path
    title: str
    load: Load
    climate: Climate
    loads_per_day: Floats
    growth: float
    serviceability: Serviceability
    designs: dict[str, Design]
    maintenance: Maintenance | None
    warnings: tuple[str, ...]

    def traffic_for(self, years: int) -> Floats:
        """Loads a day, growing on past the case's own horizon."""
        beyond = growing(self.loads_per_day[-1], self.growth, years + 1)[1:]
        return np.append(self.loads_per_day, beyond)[:years]
