"""Reading a structure case's law of rutting."""

from deterioration.layered.rutting import PowerLaw, Viscoelastic
from paveplan.base.wording import plural
from paveplan.read.cases.structure.schema import RuttingSpec
from paveplan.read.toml.findings import Findings

_KEY = ("rutting",)
_POWER_KEYS = ("coefficient", "exponent")
_VISCOELASTIC_KEYS = ("unrecovered_shares", "decays_per_load", "shift_per_f")


def read_law(spec: RuttingSpec, findings: Findings) -> PowerLaw | Viscoelastic:
    if spec.law == "viscoelastic":
        return _viscoelastic(spec, findings)
    for name in _VISCOELASTIC_KEYS:
        if name in spec.model_fields_set and not findings.is_faulty((*_KEY, "law")):
            remedy = 'Add law = "viscoelastic", or remove it'
            findings.fault((*_KEY, name), "the power law has no use for this", remedy)
    return PowerLaw(spec.coefficient, spec.exponent)


def _viscoelastic(spec: RuttingSpec, findings: Findings) -> Viscoelastic:
    for name in _POWER_KEYS:
        if name in spec.model_fields_set:
            findings.note((*_KEY, name), "the viscoelastic law does not use this")
    shares, decays = spec.unrecovered_shares or [], spec.decays_per_load or []
    if not shares:
        findings.missing((*_KEY, "unrecovered_shares"), "Give a list, such as [1e-4, 4e-6]")
    if not decays:
        findings.missing(
            (*_KEY, "decays_per_load"), "Give one for each share, such as [1e-4, 1e-6]"
        )
    if not findings.is_faulty(_KEY):
        if len(decays) != len(shares):
            problem = f"this has {plural(len(decays), 'value')} for {plural(len(shares), 'share')}"
            findings.fault((*_KEY, "decays_per_load"), problem, "Give one for each share")
        if sum(shares) > 1:
            problem = f"these add up to {sum(shares):g}, more than the whole deflection"
            findings.fault((*_KEY, "unrecovered_shares"), problem, "Give shares, not percentages")
    return Viscoelastic(tuple(shares), tuple(decays), spec.shift_per_f)
