"""Named models of wear: `[families.x.model]` with `name = "NAME"` and that model's parameters.

The model NAME is the module NAME.py in this folder, imported only when a study names it. Modules
whose names start with an underscore are not models. Each model defines:

    class Parameters(Table):  # its keys, less `name`; every one optional, or with a default
        life_years: Positive | None = None

    def wear(parameters: Parameters, context: WearContext) -> Chain | BySection | None:
        if not context.require(parameters, "life_years"):
            return None  # only after a fault
        psi = 4.2 - 1.7 * context.ages / parameters.life_years
        return chain_from_moments(context.states_on(PSI), psi)

`wear` is called only when the keys have passed the schema and the inventory has been read. It
reports through the context, or raises InputError.

Scale. Build the chain on `context.states_on(the model's own Scale)`. These are the family's states,
one for one, converted through PCI. The conversion is recorded, and the chain is relabelled.

Traffic growth is the model's to apply, by `context.years_of_traffic`. `wear_factor` and `wear_by`
are applied afterwards, to any model.

Each section by its own figures. `context.aadt`, `context.numbers(column)` and
`context.texts(column)` have a value for each of the family's sections. Return
`BySection(traits, chain_of)`: sections with like traits are banded, and `chain_of(i)` is called for
one section of each band.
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
