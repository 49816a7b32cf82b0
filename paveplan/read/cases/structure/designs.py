"""From a design as it was given to its responses, and to how it wears."""

from dataclasses import dataclass, replace

from deterioration.layered.damage import Fatigue, Rutting, Wear
from deterioration.layered.elastic import Geometry, Point
from deterioration.layered.loads import Climate, Load, peak
from deterioration.layered.response import Response, static_responses
from paveplan.read.cases.structure.case import Design
from paveplan.read.cases.structure.layers import LAYERS, Layer, read_layers, read_series, stiffened
from paveplan.read.cases.structure.schema import DesignSpec
from paveplan.read.toml.findings import Findings


@dataclass(frozen=True, eq=False)
class Setting:
    """What all the designs of a case share."""

    load: Load
    radius_in: float
    climate: Climate
    fatigue: Fatigue
    rutting: Rutting
    points: tuple[Point, ...]


@dataclass(frozen=True, eq=False)
class Draft:
    """A design that has been read but not solved. It has either layers or series."""

    name: str
    spec: DesignSpec
    layers: dict[str, Layer]
    series: dict[str, Response]


def read_draft(name: str, spec: DesignSpec, findings: Findings) -> Draft:
    key = ("designs", name)
    if spec.deflection_in is not None or spec.strain is not None:
        return Draft(name, spec, {}, read_series(spec, key, findings))
    return Draft(name, spec, read_layers(spec, key, findings), {})


def solve(draft: Draft, setting: Setting, findings: Findings) -> Design:
    spec = draft.spec
    materials = {
        name: stiffened(layer.material, spec.stiffness_factor or 1.0)
        for name, layer in draft.layers.items()
    }
    responses: dict[tuple[Point | None, str], Response]
    if draft.layers:
        layers = [draft.layers[name] for name in LAYERS]
        thicknesses = tuple(layer.thickness_in for layer in layers[:-1])
        geometry = Geometry(thicknesses, tuple(x.poisson_ratio for x in layers), setting.radius_in)
        points = [Point(0.0, 0.0), Point(0.0, thicknesses[0]), *setting.points]
        solved = static_responses(geometry, list(materials.values()), points)
        deflection, strain = solved[0]["deflection_in"], solved[1]["radial_strain"]
        responses = {(points[0], "deflection_in"): deflection, (points[1], "radial_strain"): strain}
        for point, found in zip(points[2:], solved[2:], strict=True):
            responses |= {(point, name): response for name, response in found.items()}
    else:
        deflection, strain = draft.series["deflection_in"], draft.series["strain"]
        responses = {(None, "deflection_in"): deflection, (None, "radial_strain"): strain}
    spatial = spec.model_dump(include={"correlation_length_in", "varying_share"}, exclude_none=True)
    wear = Wear(
        peak(deflection, setting.load, setting.climate),
        peak(strain, setting.load, setting.climate),
        setting.fatigue,
        replace(setting.rutting, **spatial),
    )
    _check(wear, draft, findings)
    return Design(draft.name, materials, responses, wear)


def _check(wear: Wear, draft: Draft, findings: Findings) -> None:
    key = ("designs", draft.name)
    for deflection in wear.deflection_in.mean:
        if not 1e-9 < deflection < 12:
            problem = f"its surface deflects {deflection:.3g} in under the load"
            remedy = "Check the units of its stiffness, and that downward is positive"
            findings.fault(key, problem, remedy)
            return
    if (wear.strain.mean <= 0).any():
        when = "in any season" if (wear.strain.mean <= 0).all() else "in some seasons"
        findings.note(
            key, f"the surface layer's underside is not in tension, and cracks not at all, {when}"
        )
    if wear.deflection_cv == 0:
        findings.note(key, "no layer varies, so the road never roughens and its life is overstated")
