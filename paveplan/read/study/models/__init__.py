"""Named models of wear: `[families.x.model]` with `name = "NAME"` and that model's parameters.

The model NAME is the module NAME.py here. docs/architecture.md says what it must define.
"""

import importlib
import pkgutil

from paveplan.read.study.wear_context import BySection, Wear, WearContext
from paveplan.read.toml.findings import choose_from, shown
from paveplan.read.toml.validation import validated_table

__all__ = ["BySection", "WearContext", "model_names", "model_wear"]


def model_names() -> list[str]:
    return sorted(each.name for each in pkgutil.iter_modules(__path__) if each.name[0] != "_")


def model_wear(table: dict[str, object], context: WearContext) -> Wear | None:
    """The wear of the model that this table names, or None after a fault."""
    values = dict(table)
    name = values.pop("name", None)
    if name is None:
        context.fault("name", "this is missing", f"Name one of {', '.join(model_names())}")
        return None
    if (module_name := str(name).strip().casefold()) not in model_names():
        context.fault("name", f"{shown(name)} is not a model", choose_from(name, model_names()))
        return None
    module = importlib.import_module(f"{__name__}.{module_name}")
    parameters = validated_table(module.Parameters, values, context.key, context.findings)
    if context.findings.is_faulty(context.key) or context.members is None:
        return None
    wear: Wear | None = module.wear(parameters, context)
    if wear is None and not context.findings.faults:
        raise RuntimeError(f"the model {module_name} gave neither wear nor a fault")
    return wear
