"""The commented study that `paveplan init` writes."""

import dataclasses
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from deterioration.scale import Scale
from paveplan.analyses.init.pavements import family_lines, treatment_lines
from paveplan.analyses.init.rules import rule_lines
from paveplan.base.units import M2_IN_SQYD
from paveplan.base.wording import money, plural
from paveplan.read.inventory.model import Inventory
from paveplan.read.study.defaults import Defaults, default_data
from paveplan.read.study.findings import StudyFindings
from paveplan.read.study.load import checked_inventory
from paveplan.read.study.membership import assign_families, unknown_family_values
from paveplan.read.study.pavements import AssignedInventory, build_pavements
from paveplan.read.study.roads import TOPICS, column_vocabulary, value_counts
from paveplan.read.study.schema import StudySpec
from paveplan.read.study.sections import traffic
from paveplan.read.study.settings import (
    adjusted_scale,
    possible_scales,
    problem_settings,
    stated_scale,
)
from paveplan.read.study.texas_network import with_texas_wear
from paveplan.read.toml.document import Document
from paveplan.read.toml.findings import shown
from paveplan.read.toml.schema import FORMAT
from paveplan.read.toml.validation import plain_overrides, validated_as
from paveplan.write.toml_text import comment, entry, heading

_MEANINGS = {
    "start_year": "The plan's first year",
    "years": "How many years to plan",
    "objective": '"cost" or "condition"',
    "discount_rate": "0.04 is 4% a year",
    "inflation_rate": "Yearly rise in prices",
    "traffic_growth": "Yearly rise in traffic",
    "max_repairs": "Most repairs in a row",
}
_MOST_VALUES = 40


def starter_study(inventory: Path | None, folder: Path, **overrides: Any) -> str:
    """The text of a study to be saved in `folder`, with the defaults written out to edit.

    With an inventory, it has the reader's best guesses, and only what that network needs.
    """
    findings = StudyFindings(Document("study.toml"), {"budget": 0} | plain_overrides(overrides))
    spec = validated_as(StudySpec, findings)
    settings = problem_settings(spec, findings)
    network, roads, ignored = None, None, ""
    if inventory is None:
        units = spec.units or "us"
        scale = possible_scales(stated_scale(spec, findings), metric=units == "metric")[0]
    else:
        network = checked_inventory(inventory, spec, settings["start_year"], findings, guess=True)
        network, ignored = _without_unknown_families(network, spec)
        spec = with_texas_wear(spec, network)
        units, scale = network.units, network.scale
        roads = assign_families(network, spec, findings)
    defaults = Defaults(adjusted_scale(scale, spec.scale, findings), units)
    placed = None
    if network is not None and roads is not None:
        placed = AssignedInventory(network, roads, traffic(roads, spec, findings))
    pavements = build_pavements(spec, placed, defaults, findings)
    findings.faults.raise_any()
    file = "sections.csv" if inventory is None else _path_from(folder, inventory)
    lines = [
        *comment("A paveplan study. Edit what you know better, then run `paveplan check` on it."),
        *comment("Any key but the budget and the inventory's file can be left out."),
        *entry("format", FORMAT),
        *entry("title", spec.title or "", "Heads the report"),
        *_budget_lines(plain_overrides(overrides).get("budget"), network),
        *_setting_lines(spec, settings | {"years": len(settings["budget"])}),
        *entry("units", units, '"us" (sq yd, miles) or "metric" (m², km)'),
        *_scale_lines(spec, defaults.scale),
        *_inventory_lines(file, spec, network),
        *comment(ignored),
        *_word_lines(spec, network),
        *_traffic_lines(spec, roads),
        *family_lines(spec, pavements, defaults),
        *treatment_lines(spec, pavements, defaults),
        *rule_lines(settings["start_year"], pavements, defaults.scale),
        *_committed_lines(spec, folder),
    ]
    return "\n".join(lines) + "\n"


def _without_unknown_families(network: Inventory, spec: StudySpec) -> tuple[Inventory, str]:
    """The inventory less a family column that names families which are yet to be defined."""
    if not (unknown := unknown_family_values(network, spec)):
        return network, ""
    columns = network.options.columns
    without = dataclasses.replace(
        network,
        sections=network.sections.with_columns(family=pl.lit(None, pl.String)),
        options=dataclasses.replace(network.options, columns={**columns, "family": ""}),
    )
    return without, (
        f"The column {columns.get('family')} is not used, since it names families that do not "
        f"exist yet: {shown(unknown)}. Add a [families.NAME] for each, then name the column here."
    )


def _path_from(folder: Path, file: Path) -> str:
    try:
        return Path(os.path.relpath(file.parent.resolve() / file.name, folder.resolve())).as_posix()
    except ValueError:  # On another drive.
        return file.resolve().as_posix()


def _committed_lines(spec: StudySpec, folder: Path) -> Iterator[str]:
    for name, table in spec.committed.items():
        if table.file is not None:
            yield from heading("committed", name)
            yield from entry("file", _path_from(folder, Path(table.file)))


def _budget_lines(given: object, network: Inventory | None) -> list[str]:
    meaning = 'The money for each year, or a list of one a year: ["2M", "2M", "2.5M"].'
    if given is not None:
        return ["", *entry("budget", given, meaning)]
    if network is None:
        return ["", *entry("budget", "1M", f"PLACEHOLDER: put in your own. {meaning}")]
    rate = default_data()["placeholder_budget"]["value"]
    area_sqyd = float(network.sections["area"].sum()) / (1 if network.units == "us" else M2_IN_SQYD)
    amount = money(float(f"{rate * area_sqyd:.2g}"))
    remark = f"PLACEHOLDER, at {rate:g} per sq yd of the network: put in your own. {meaning}"
    return ["", *entry("budget", amount, remark)]


def _setting_lines(spec: StudySpec, settings: dict[str, Any]) -> Iterator[str]:
    yield ""
    for name, meaning in _MEANINGS.items():
        is_given = getattr(spec, name) is not None or (
            name == "years" and isinstance(spec.budget, list)
        )
        source = "" if is_given else f" ({default_data()['settings'][name]['source']})"
        yield from entry(name, settings[name], meaning + source)
    yield from entry("wear_factor", spec.wear_factor or 1.0, "1.2 makes all wear 20% faster")
    yield from entry(
        "carry_forward", bool(spec.carry_forward), "true keeps unspent money for later"
    )


def _scale_lines(spec: StudySpec, scale: Scale) -> list[str]:
    given = spec.scale.given() if spec.scale else {}
    remark = "pci, psi, paser or iri. The families and treatments below are on this scale."
    return entry("scale", given if given.keys() - {"name"} else scale.name, remark)


def _inventory_lines(file: str, spec: StudySpec, network: Inventory | None) -> Iterator[str]:
    yield from heading("inventory")
    yield from entry("file", file, "From this study's folder: CSV, XLSX or a GIS layer")
    if network is None:
        yield from comment(
            "Usual column names are recognised, such as id, pci, length_ft, width_ft,"
        )
        yield from comment("aadt, class and surface. Name any others, and their units, like this:")
        yield from ('# columns.condition = "Rating 2024"', '# units.length = "ft"')
        options = spec.inventory.model_dump(exclude={"file"})
    else:
        yield from comment("CONFIRM how the file was read, and correct the keys below if need be.")
        for sentence in network.record.understood:
            yield from comment(f"- {sentence}")
        options = dataclasses.asdict(network.options)
    tables = {name: value for name, value in options.items() if isinstance(value, dict)}
    for name, value in options.items():
        if value is not None and name not in tables:
            yield from entry(name, value)
    for name, table in tables.items():
        if table:
            yield from heading("inventory", name)
        if table and name == "columns":
            yield from comment('The column for each role, or "" for none.')
        for key, value in table.items():
            yield from entry(key, value)


def _word_lines(spec: StudySpec, network: Inventory | None) -> Iterator[str]:
    for role, topic in TOPICS.items():
        lists = {name: list(words) for name, words in getattr(spec, topic).items()}
        counts = {} if network is None else value_counts(network.sections[role])
        unknown = []
        if network is not None:
            words = column_vocabulary(network, spec, role)
            for text, count in list(counts.items())[:_MOST_VALUES]:
                if (meaning := words.meaning(text)) is None:
                    unknown.append(f"{shown(text)} ({plural(count, 'section')})")
                elif text not in lists.setdefault(meaning, []):
                    lists[meaning].append(text)
        if lists or unknown:
            yield from heading(topic)
            choices = ", ".join(default_data()[topic])
            yield from comment(f"CONFIRM what the inventory's values mean: {choices}.")
        for meaning, texts in lists.items():
            yield from entry(meaning, texts)
        if unknown:
            yield from comment(f"NOT KNOWN, so they count as no {role}: {', '.join(unknown)}.")
            yield from comment(f'List each, like this: {default_data()["unknown"][role]} = ["A"]')


def _traffic_lines(spec: StudySpec, roads: pl.DataFrame | None) -> Iterator[str]:
    default = default_data()["traffic"]
    by_class = default["aadt"] | spec.traffic
    if roads is not None:
        uncounted = set(roads.filter(pl.col("aadt").is_null())["road_class"])
        by_class = {name: aadt for name, aadt in by_class.items() if name in uncounted}
    if by_class:
        yield from heading("traffic")
        yield from comment(f"Vehicles a day, for sections with no count ({default['source']}).")
    for name, aadt in by_class.items():
        yield from entry(name, aadt)
