"""The keys of a structure case, with the type and limits of each.

The limits refuse what no pavement has. `ranges` warns of what the thesis did not cover.
"""

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag

from deterioration.errors import refuse
from optimizer.patching.model import OVERLAY
from paveplan.read.toml.findings import shown
from paveplan.read.toml.schema import Amount, Budget, Number, Positive, Table, Text, yearly_rate

MAX_YEARS = 50


def _within(low: float, high: float) -> Any:
    return Field(allow_inf_nan=False, ge=low, le=high)


def _as_mean(value: object) -> object:
    return value if isinstance(value, dict) else {"mean": value}


def _action(value: object) -> object:
    if isinstance(value, str) and value.strip().casefold() == "overlay":
        return OVERLAY
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 1:
        remedy = 'Give the share of the cracked area to patch, from 0 to 1, or "overlay"'
        raise refuse("", f"{shown(value)} is not an action", remedy)
    return value


def _depth(value: float) -> float:
    if 0 < value < 0.25:
        raise refuse("", f"{value:g} in is too near the surface", "Give 0, or 0.25 or more")
    return value


_ONE_OR_LIST = Discriminator(lambda value: "<list>" if isinstance(value, list) else "<one>")
Share: TypeAlias = Annotated[float, _within(0, 1)]
Loads: TypeAlias = Annotated[float, _within(1e-3, 1e6)]
Fahrenheit: TypeAlias = Annotated[float, _within(-60, 180)]
Compliance: TypeAlias = Annotated[float, _within(1e-9, 0.1)]
Seconds: TypeAlias = Annotated[float, _within(1e-6, 1e10)]
Actions: TypeAlias = list[Annotated[float, BeforeValidator(_action)]]
Terms: TypeAlias = Annotated[list[Annotated[float, _within(-1, 1)]], Field(min_length=1)]


class Scattered(Table):
    mean: Annotated[float, Field(allow_inf_nan=False, gt=0)] | None = None
    variance: Annotated[float, Field(allow_inf_nan=False, ge=0)] | None = None
    cv: Share | None = None


Uncertain: TypeAlias = Annotated[Scattered, BeforeValidator(_as_mean)]
BySeason: TypeAlias = Annotated[
    Annotated[Uncertain, Tag("<one>")] | Annotated[list[Uncertain], Tag("<list>")], _ONE_OR_LIST
]
ByYear: TypeAlias = Annotated[
    Annotated[Loads, Tag("<one>")] | Annotated[list[Loads], Tag("<list>")], _ONE_OR_LIST
]


class LoadSpec(Table):
    pressure_psi: Uncertain | None = None
    radius_in: Annotated[float, _within(1, 30)] | None = None
    duration_s: Uncertain | None = None


class TrafficSpec(Table):
    loads_per_day: ByYear | None = None
    growth: Annotated[Number, yearly_rate(-0.25, 0.25)] | None = None
    counted_loads_per_day: list[Loads] = Field(default_factory=list)
    wheel_path_share: Share = 1.0
    other_paths: Annotated[int, Field(ge=1, le=100)] = 3


class ClimateSpec(Table):
    temperatures_f: Annotated[list[Fahrenheit], Field(min_length=1, max_length=52)] | None = None
    reference_f: Fahrenheit = 70.0
    shift_per_f: Annotated[float, _within(0, 0.3)] = 0.162


class FatigueSpec(Table):
    coefficient: BySeason | None = None
    exponent: BySeason | None = None
    correlation: Annotated[float, _within(-1, 1)] = 0.0


class RuttingSpec(Table):
    law: Literal["power", "viscoelastic"] = "power"
    coefficient: Share = 0.01
    exponent: Annotated[float, _within(0.01, 1)] = 0.5
    unrecovered_shares: Annotated[list[Share], Field(max_length=8)] | None = None
    decays_per_load: list[Annotated[float, _within(0, 10)]] | None = None
    shift_per_f: Annotated[float, _within(0, 0.3)] = 0.0


class ServiceabilitySpec(Table):
    initial_psi: Annotated[float, _within(1, 5)] = 5.0
    initial_sd: Annotated[float, _within(0.01, 1)] = 0.3
    failure_psi: Annotated[float, _within(0.5, 4.5)] = 2.5
    states: Annotated[int, Field(ge=2, le=30)] = 10


class LayerSpec(Table):
    thickness_in: Annotated[float, _within(0.25, 120)] | None = None
    poisson_ratio: Annotated[float, _within(0, 0.5)] | None = None
    modulus_psi: Uncertain | None = None
    creep_times_s: Annotated[list[Seconds], Field(min_length=2, max_length=1000)] | None = None
    creep_per_psi: Annotated[list[Compliance], Field(min_length=2)] | None = None
    creep_cv: Share | None = None
    creep_sd_per_psi: list[Annotated[float, _within(0, 0.1)]] | None = None


class SeriesSpec(Table):
    rates_per_s: Annotated[list[Annotated[float, _within(0, 1e9)]], Field(min_length=1)] | None = (
        None
    )
    coefficients_per_psi: Terms | None = None
    cv: Share | None = None


class DesignSpec(Table):
    like: Text | None = None
    stiffness_factor: Annotated[float, _within(0.01, 100)] | None = None
    correlation_length_in: Annotated[float, _within(1, 1e5)] | None = None
    varying_share: Share | None = None
    surface: LayerSpec | None = None
    base: LayerSpec | None = None
    subgrade: LayerSpec | None = None
    deflection_in: SeriesSpec | None = None
    strain: SeriesSpec | None = None


class PointSpec(Table):
    offset_in: Annotated[float, _within(0, 120)] = 0.0
    depth_in: Annotated[float, _within(0, 600), AfterValidator(_depth)] = 0.0


class MaintenanceSpec(Table):
    budget_per_lane_mile: Budget | None = None
    discount_rate: Annotated[Number, yearly_rate(-0.1, 0.5)] | None = None
    patch_cost_per_sq_yd: Amount | None = None
    benefits_per_vehicle_mile: list[Number] | None = None
    terminal_values_per_lane_mile: list[Number] | None = None
    lane_width_ft: Annotated[Positive, Field(le=200)] = 12.0
    fade_per_load: Share | None = None
    overlay_cost_per_sq_yd: Amount | None = None
    overlay_in_budget: bool = True
    levels: Annotated[list[Share], Field(max_length=41)] | None = None
    effort: Annotated[float, _within(0.01, 10)] = 1.0
    done: Actions = Field(default_factory=list)
    strategies: dict[str, Annotated[Actions, Field(min_length=1)]] = Field(default_factory=dict)


class CaseSpec(Table):
    format: Annotated[int, Field(ge=1)] | None = None
    title: Text | None = None
    years: Annotated[int, Field(ge=1, le=MAX_YEARS)] = 20
    points: Annotated[list[PointSpec], Field(max_length=20)] = Field(default_factory=list)
    load: LoadSpec = LoadSpec()
    traffic: TrafficSpec = TrafficSpec()
    climate: ClimateSpec = ClimateSpec()
    fatigue: FatigueSpec = FatigueSpec()
    rutting: RuttingSpec = RuttingSpec()
    serviceability: ServiceabilitySpec = ServiceabilitySpec()
    designs: dict[str, DesignSpec] = Field(default_factory=dict)
    maintenance: MaintenanceSpec | None = None
