"""Reading a structure case, with all its faults at once."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from deterioration.arrays import Floats
from deterioration.errors import refuse
from deterioration.layered.damage import Fatigue, Rutting
from deterioration.layered.design import Setting
from deterioration.layered.elastic import Point
from deterioration.layered.loads import Climate, Load, growing, rutting_share
from deterioration.layered.serviceability import Serviceability
from paveplan.base.wording import plural
from paveplan.read.cases.structure.case import Case
from paveplan.read.cases.structure.designs import read_draft, solve
from paveplan.read.cases.structure.layers import resolved
from paveplan.read.cases.structure.maintenance import read_maintenance
from paveplan.read.cases.structure.ranges import warn_of_design, warn_of_rutting, warn_of_setting
from paveplan.read.cases.structure.rutting import read_law
from paveplan.read.cases.structure.schema import CaseSpec, Scattered
from paveplan.read.cases.structure.values import mean_and_cv, required, yearly
from paveplan.read.toml.document import read_document
from paveplan.read.toml.findings import Findings, choose_from, shown
from paveplan.read.toml.validation import plain_overrides, validated_as

EXAMPLES = Path(__file__).parent / "examples"


def example_path(name: str) -> Path:
    paths = {path.stem: path for path in sorted(EXAMPLES.glob("*.toml"))}
    if name not in paths:
        raise refuse("--example", f"{shown(name)} is not an example", choose_from(name, paths))
    return paths[name]


def read_case(path: Path, overrides: Mapping[str, Any] | None = None) -> Case:
    """Read the case, and solve each design's layers."""
    document = read_document(path)
    findings = Findings(document, plain_overrides(overrides or {}), notes=list(document.notes))
    spec = validated_as(CaseSpec, findings)
    setting, traffic = _setting(spec, findings), _traffic(spec, findings)
    serviceability = _serviceability(spec, findings)
    if not spec.designs:
        findings.missing(("designs",), "Add a [designs.NAME]: --example thesis writes one to copy")
    drafts = [read_draft(*one, findings) for one in resolved(spec.designs, findings).items()]
    maintenance = read_maintenance(spec, findings)
    findings.faults.raise_any()
    warn_of_setting(setting, traffic, findings)
    for draft in drafts:
        warn_of_design(draft, setting, findings)
    designs = {draft.name: solve(draft, setting, findings) for draft in drafts}
    findings.faults.raise_any()
    warn_of_rutting([design.wear for design in designs.values()], findings)
    return Case(
        path=path,
        title=spec.title or path.stem,
        load=setting.load,
        climate=setting.climate,
        loads_per_day=traffic,
        growth=spec.traffic.growth or 0.0,
        serviceability=serviceability,
        designs=designs,
        maintenance=maintenance,
        warnings=tuple(findings.notes),
    )


def _setting(spec: CaseSpec, findings: Findings) -> Setting:
    load, climate, traffic = spec.load, spec.climate, spec.traffic
    pressure = mean_and_cv(load.pressure_psi, (1, 1000), ("load", "pressure_psi"), findings)
    duration = mean_and_cv(load.duration_s, (1e-4, 1e4), ("load", "duration_s"), findings)
    temperatures = tuple(climate.temperatures_f or [climate.reference_f])
    share = rutting_share(traffic.wheel_path_share, traffic.other_paths)
    return Setting(
        Load(pressure[0], duration[0], pressure_cv=pressure[1], duration_cv=duration[1]),
        required(load.radius_in, 1.0, ("load", "radius_in"), "6", findings),
        Climate(temperatures, climate.reference_f, climate.shift_per_f),
        _fatigue(spec, len(temperatures), findings),
        Rutting(read_law(spec.rutting, findings), share),
        tuple(Point(point.offset_in, point.depth_in) for point in spec.points),
    )


def _fatigue(spec: CaseSpec, seasons: int, findings: Findings) -> Fatigue:
    def by_season(name: str, limits: tuple[float, float]) -> Floats:
        key = ("fatigue", name)
        given: Scattered | list[Scattered] | None = getattr(spec.fatigue, name)
        if not isinstance(given, list):
            return np.array([mean_and_cv(given, limits, key, findings)])
        if len(given) != seasons and not findings.is_faulty(("climate", "temperatures_f")):
            problem = f"this has {plural(len(given), 'value')} for {plural(seasons, 'season')}"
            findings.fault(key, problem, "Give one for each of climate.temperatures_f, or just one")
        pairs = [mean_and_cv(one, limits, (*key, i), findings) for i, one in enumerate(given)]
        return np.reshape(pairs, (-1, 2))

    coefficient, coefficient_cv = by_season("coefficient", (1e-30, 1e6)).T
    exponent, exponent_cv = by_season("exponent", (2, 10)).T
    return Fatigue(coefficient, exponent, coefficient_cv, exponent_cv, spec.fatigue.correlation)


def _traffic(spec: CaseSpec, findings: Findings) -> Floats:
    key, growth = ("traffic", "loads_per_day"), spec.traffic.growth
    loads: float | list[float] = required(spec.traffic.loads_per_day, 1.0, key, "1000", findings)
    if not isinstance(loads, list):
        return growing(loads, growth or 0.0, spec.years)
    if growth:
        problem = "loads_per_day already gives every year"
        findings.fault(("traffic", "growth"), problem, "Leave growth out, or give one number")
    return yearly(loads, spec.years, key, findings)


def _serviceability(spec: CaseSpec, findings: Findings) -> Serviceability:
    scale = Serviceability(**spec.serviceability.given())
    if scale.failure_psi >= scale.initial_psi and not findings.is_faulty(("serviceability",)):
        problem = f"{scale.failure_psi:g} is not below the initial PSI, {scale.initial_psi:g}"
        findings.fault(("serviceability", "failure_psi"), problem, "Give a lower one")
    return scale
