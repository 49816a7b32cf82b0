"""A road from the keys that describe it, in a case file or in a study."""

from deterioration.rutting.equations import EQUATIONS, LOAD, PASSES, TRAFFIC_INPUTS
from deterioration.rutting.road import Road, Uncertain, impossible, too_thin
from paveplan.read.cases.rut.inputs import InputReader
from paveplan.read.cases.rut.schema import InputsSpec, RoadSpec, VehicleSpec
from paveplan.read.toml.document import Key

# The name of the one vehicle type of a case that lists none.
ALL_TRAFFIC = "all traffic"
_LIGHTEST_WHEEL_LB = 250


def build_road(
    spec: RoadSpec, key: Key, reader: InputReader, *, needs_passes: bool = True
) -> Road | None:
    """The road, or None after a fault. Without `needs_passes`, a lone vehicle may omit them."""
    findings, inputs = reader.findings, (*key, "inputs")
    vehicles = _vehicles(spec, key, reader, needs_passes)
    if spec.pavement is None:
        findings.missing((*key, "pavement"), f"Give one of {', '.join(EQUATIONS)}")
        return None
    equation = EQUATIONS[spec.pavement]
    names = equation.layer_inputs
    layers = _read_all(spec.inputs, names, inputs, reader)
    for name in spec.inputs.given():
        if name not in (*names, *TRAFFIC_INPUTS):
            problem = f"the {spec.pavement} equation has no such input"
            findings.fault((*inputs, name), problem, f"Give only {', '.join(names)} for its layers")
    for fault in too_thin(equation, layers):
        findings.fault((*inputs, fault.place), fault.problem, fault.remedy)
    whole = len(layers) == len(names) and all(len(one) == 3 for one in vehicles.values())
    if not whole or findings.is_faulty(inputs) or findings.is_faulty((*key, "vehicles")):
        return None
    return Road(equation, layers, vehicles)


def _vehicles(
    spec: RoadSpec, key: Key, reader: InputReader, needs_passes: bool
) -> dict[str, dict[str, Uncertain]]:
    inputs = (*key, "inputs")
    if not spec.vehicles:
        if reader.findings.is_faulty((*key, "vehicles")):
            return {}
        if needs_passes or spec.inputs.passes is not None:
            return {ALL_TRAFFIC: _read_all(spec.inputs, TRAFFIC_INPUTS, inputs, reader)}
        wheel = _read_all(spec.inputs, TRAFFIC_INPUTS[:2], inputs, reader)
        return {ALL_TRAFFIC: wheel | {PASSES: Uncertain(1)}}
    for name in TRAFFIC_INPUTS:
        if getattr(spec.inputs, name) is not None:
            remedy = "Give it for each vehicle type, and remove it here"
            reader.findings.fault((*inputs, name), "vehicle types are listed too", remedy)
    return {
        name: _read_all(vehicle, TRAFFIC_INPUTS, (*key, "vehicles", name), reader)
        for name, vehicle in spec.vehicles.items()
    }


def _read_all(
    spec: InputsSpec | VehicleSpec, names: tuple[str, ...], key: Key, reader: InputReader
) -> dict[str, Uncertain]:
    """The inputs that were read without a fault."""
    values, findings = {}, reader.findings
    for name in names:
        value = reader.read(getattr(spec, name), (*key, name))
        if value is None:
            continue
        for fault in impossible(name, value):
            findings.fault((*key, name), fault.problem, fault.remedy)
        if name == LOAD and value.mean < _LIGHTEST_WHEEL_LB:
            problem = f"{value.mean:g} lb is too light for a vehicle's wheel, and may be in kips"
            findings.fault((*key, name), problem, "Give pounds, and the variance in pounds squared")
        if not findings.is_faulty((*key, name)):
            values[name] = value
    return values
