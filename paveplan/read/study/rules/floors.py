"""`[floors.NAME]`: the condition or reliability that some roads must keep."""

from optimizer.rules import Floor
from paveplan.read.study.rules.scope import Scope
from paveplan.read.study.schema import FloorSpec, StudySpec
from paveplan.read.study.settings import is_on_scale
from paveplan.read.toml.document import Key

_KINDS = ("condition", "mean_condition", "reliability", "most_poor")


def read_floors(spec: StudySpec, scope: Scope) -> tuple[Floor, ...]:
    return tuple(filter(None, (_floor(name, table, scope) for name, table in spec.floors.items())))


def _floor(name: str, spec: FloorSpec, scope: Scope) -> Floor | None:
    key = ("floors", name)
    _check_kind(spec, key, scope)
    for own in ("condition", "mean_condition", "level"):
        if (value := getattr(spec, own)) is not None:
            is_on_scale(value, scope.scale, (*key, own), scope.findings)
    sections = scope.select(spec, key)
    stated = scope.horizon.stated(spec, key)
    years = stated and scope.horizon.within(stated, key)
    if sections is None or not years or scope.findings.is_faulty(key):
        return None
    if spec.most_poor is not None:
        return Floor(name, scope.scale.fair, years, sections, 1 - spec.most_poor, each=False)
    level = next(v for v in (spec.condition, spec.mean_condition, spec.level) if v is not None)
    return Floor(name, level, years, sections, spec.reliability, each=spec.mean_condition is None)


def _check_kind(spec: FloorSpec, key: Key, scope: Scope) -> None:
    findings = scope.findings
    given = [kind for kind in _KINDS if getattr(spec, kind) is not None]
    if len(given) > 1:
        findings.fault(key, f"it has {' and '.join(given)}", "Write a floor for each")
    elif given == ["reliability"] and spec.level is None:
        findings.missing((*key, "level"), "Give the condition that must be reached so reliably")
    elif not given and not findings.is_faulty(key):
        findings.fault(key, "it asks for nothing", f"Give one of {', '.join(_KINDS)}")
    elif given and given != ["reliability"] and spec.level is not None:
        findings.fault((*key, "level"), f"this goes with reliability, not {given[0]}", "Remove it")
