"""The keys of a rutting case. All are optional here, so that every fault can be listed."""

from typing import Annotated, Literal, TypeAlias

from pydantic import BeforeValidator, Field

from deterioration.errors import refuse
from paveplan.read.toml.findings import shown
from paveplan.read.toml.schema import Amount, Money, Number, Positive, Table, Text

LEAST_RELIABILITY, MOST_RELIABILITY = 0.5, 0.9999


def _exact(value: object) -> object:
    if isinstance(value, dict):
        return value
    if type(value) in (int, float):
        return {"mean": value, "variance": 0}
    remedy = "Write a plain number, { mean = 6, variance = 1 } or { measurements = [5, 6, 7] }"
    raise refuse("input", f"{shown(value)} is not a number or a table", remedy)


def _reliability(value: object) -> object:
    if isinstance(value, int | float) and not LEAST_RELIABILITY <= value <= MOST_RELIABILITY:
        problem = f"{shown(value)} is outside {LEAST_RELIABILITY} to {MOST_RELIABILITY}"
        raise refuse("reliability", problem, "Write 0.9 for 90%")
    return value


class InputSpec(Table):
    mean: Positive | None = None
    variance: Amount | None = None
    standard_deviation: Amount | None = None
    measurements: Annotated[list[Positive], Field(min_length=2)] | None = None
    file: str | None = None
    column: Text | None = None
    sheet: Text | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None


Input: TypeAlias = Annotated[InputSpec, BeforeValidator(_exact)] | None


class VehicleSpec(Table):
    wheel_load_lb: Input = None
    tire_pressure_psi: Input = None
    passes: Input = None
    tire_load_lb: Input = None
    dual_spacing_in: Annotated[Positive, Field(le=1000)] | None = None
    tandem_spacing_in: Annotated[Positive, Field(le=1000)] | None = None


class InputsSpec(VehicleSpec):
    surface_in: Input = None
    surface_cbr: Input = None
    gravel_in: Input = None
    gravel_cbr: Input = None
    asphalt_in: Input = None
    base_in: Input = None
    base_cbr: Input = None
    subbase_in: Input = None
    subbase_cbr: Input = None
    subgrade_cbr: Input = None


class RoadSpec(Table):
    """The keys that a case shares with a study's family."""

    pavement: Literal["unsurfaced", "gravel", "two_layer", "three_layer"] | None = None
    inputs: InputsSpec = InputsSpec()
    vehicles: dict[str, VehicleSpec] = {}
    seed: Annotated[int, Field(ge=0)] | None = None


class CaseSpec(RoadSpec):
    format: Annotated[int, Field(ge=1)] | None = None
    title: Text | None = None
    allowable_rut_in: Annotated[Positive, Field(ge=0.01, le=100)] | None = None
    target_reliability: Annotated[Number, BeforeValidator(_reliability)] | None = None
    maintenance_cost: Money | None = None
