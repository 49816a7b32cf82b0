"""Deciding which column plays which role."""

import re

from paveplan.base.faults import listed, setting, shown, suggestion
from paveplan.read.inventory import vocabulary
from paveplan.read.inventory.reading import Reading
from paveplan.read.inventory.stations import station_unit
from paveplan.read.inventory.units import UNITS_OF_ROLE, unit_named
from paveplan.read.tables import Table
from paveplan.read.tables.names import squashed, words

_NUMERIC_ROLES = (*UNITS_OF_ROLE, "lanes", "aadt")
# These change no figure of the plan, so the first of two candidates will do.
_LABELS = ("street", "district")
_MOSTLY_DISTINCT = 0.9


def take_options(reading: Reading) -> None:
    """Check and adopt the columns and units that the user named."""
    table, faults = reading.table, reading.faults
    for role, name in reading.options.columns.items():
        if role not in vocabulary.ROLES:
            problem = f"{shown(role)} is not a role that a column can have"
            faults.add(f"columns.{role}", problem, _role_remedy(role, name))
        elif name and (column := table.find(name)):
            reading.columns[role] = column
        elif name:
            problem = f"there is no column {shown(name)}, which columns.{role} names"
            faults.add(table.place(), problem, suggestion(name, table.columns))
    for role, spelling in reading.options.units.items():
        if role not in UNITS_OF_ROLE:
            problem = f"{shown(role)} is not a role that has a unit"
            faults.add(f"units.{role}", problem, suggestion(role, UNITS_OF_ROLE))
        elif unit := unit_named(role, spelling):
            reading.units[role] = unit
        else:
            problem = f"{shown(spelling)} is not a unit of {role}"
            faults.add(f"units.{role}", problem, f"Use {listed(UNITS_OF_ROLE[role])}")


def _role_remedy(role: str, column: str) -> str:
    if vocabulary.index_named(role):
        return f"Name the column of ratings {setting('columns.condition', shown(column))}"
    return suggestion(role, vocabulary.ROLES)


def recognise_columns(reading: Reading) -> None:
    """Fill the roles, other than condition, that the user left open."""
    for role in vocabulary.PATTERNS:
        if role in reading.options.columns or _not_needed(reading, role):
            continue
        ranked = _candidates(reading, role)
        if role == "id":
            ranked = _prefer_distinct(reading.table, ranked)
        best = [column for column, rank in ranked.items() if rank == min(ranked.values())]
        choose(reading, role, best[:1] if role in _LABELS else best)


def point_out_unused(reading: Reading) -> None:
    """A default must not quietly stand in for a column whose name was not recognised."""
    table = reading.table
    unused = [column for column in table.columns if column not in reading.columns.values()]
    for role, hint in vocabulary.HINTS.items():
        settled = {role, "area"} if role == "width" else {role}
        if settled & {*reading.columns, *reading.options.columns}:
            continue
        for column in unused:
            if any(re.fullmatch(hint, word) for word in words(column)) and (
                role not in _NUMERIC_ROLES or table.holds_numbers(column)
            ):
                reading.understood.append(unused_column(column, role))
                break


def unused_column(column: str, role: str) -> str:
    what = "traffic" if role == "aadt" else role.replace("_", " ")
    remedy = setting(f"columns.{role}", shown(column))
    return f"Column {shown(column)} is not used. If it is the {what}, name it {remedy}."


def choose(reading: Reading, role: str, candidates: list[str]) -> None:
    """Give the role to the only candidate, or ask which. Copies of a column count as one."""
    if not candidates:
        return
    cells = reading.table.cells
    reading.columns[role] = candidates[0]
    if not all(cells[other].equals(cells[candidates[0]]) for other in candidates[1:]):
        problem = f"the {role.replace('_', ' ')} could be any of the columns {listed(candidates)}"
        guess = max(candidates, key=lambda name: (_year_in(name), -cells[name].null_count()))
        reading.ask(reading.table.place(), problem, "Choose one", f"columns.{role}", guess)
        del reading.columns[role]


def missing_column(reading: Reading, what: str, role: str) -> None:
    problem = f"no column gives {what}; the columns are {listed(reading.table.columns, 30)}"
    remedy = f"Add one, or name it {setting(f'columns.{role}', 'NAME')}"
    reading.faults.add(reading.table.place(), problem, remedy)


def _not_needed(reading: Reading, role: str) -> bool:
    found = reading.columns.keys()
    if role == "lane_length":
        has_length = "length" in found or reading.table.geometry is not None
        return "area" in found or (has_length and bool(found & {"width", "lanes"}))
    return role.endswith("milepost") and "length" in found


def _candidates(reading: Reading, role: str) -> dict[str, int]:
    table = reading.table
    ranked = {}
    for column in table.columns:
        rank = _rank(reading, role, column)
        if rank is None or column in reading.columns.values():
            continue
        if table.cells[column].null_count() == len(table):
            reading.understood.append(f"Column {shown(column)} is empty.")
        elif role.endswith("milepost") and station_unit(table.cells[column]):
            ranked[column] = rank
        elif role in _NUMERIC_ROLES and not table.holds_numbers(column):
            _ask_about_text(reading, role, column)
        else:
            ranked[column] = rank
    return ranked


def _ask_about_text(reading: Reading, role: str, column: str) -> None:
    """`Area` may hold North and South, but `24 ft` under `Width` must not be passed over."""
    values = reading.table.cells[column].drop_nulls()
    if values.str.contains(r"^\W?[0-9]").sum() > len(values) / 2:
        problem = f"values such as {shown(values[0])} are not plain numbers"
        action = "Keep only the numbers, with the unit in the column's name; or leave it out"
        reading.ask(reading.table.place(column=column), problem, action, f"columns.{role}", "")
    else:
        reading.understood.append(f"Column {shown(column)} holds text, so it is not the {role}.")


def _rank(reading: Reading, role: str, column: str) -> int | None:
    if role == "survey_date":
        measure = reading.columns.get("condition")
        if measure and re.fullmatch(vocabulary.dates_of(measure), squashed(column)):
            return -1
        if re.fullmatch(vocabulary.VAGUE_DATES, squashed(column)):
            return len(vocabulary.PATTERNS[role])
    found = vocabulary.match(role, column)
    if found is None:
        return None
    # Of `length` and `length_ft`, the one that states its unit is the better.
    return 2 * found.rank + (role in UNITS_OF_ROLE and not found.unit)


def _prefer_distinct(table: Table, ranked: dict[str, int]) -> dict[str, int]:
    """Of columns named like an id, those that tell the rows apart, and section_id first."""
    share = {name: table.cells[name].drop_nulls().n_unique() / len(table) for name in ranked}
    distinct = {name: rank for name, rank in ranked.items() if share[name] >= _MOSTLY_DISTINCT}
    # A GIS numbers every row, which would hide the repeats of a true id.
    best = min(ranked.values(), default=0)
    true_ids = {name: rank for name, rank in ranked.items() if rank == best and share[name] > 0.5}
    ranked = (distinct if best in distinct.values() else true_ids) or distinct or ranked
    top = [name for name in ranked if ranked[name] == min(ranked.values())]
    most = max((share[name] for name in top), default=0)
    top = [name for name in top if share[name] == most]
    own = [name for name in top if squashed(name) == "sectionid"]
    return dict.fromkeys(own or top, 0)


def _year_in(name: str) -> str:
    return max(re.findall("(?:19|20)[0-9]{2}", name), default="")
