"""The unit of each column of size: from the user, the column's name, or the shapes."""

import numpy as np

from deterioration.arrays import Floats
from paveplan.base.faults import listed
from paveplan.base.units import METRES, METRIC
from paveplan.read.inventory import vocabulary
from paveplan.read.inventory.reading import Reading
from paveplan.read.inventory.units import UNITS_OF_ROLE, unit_named
from scenarios.study import Units

SIZE_ROLES = ("length", "begin_milepost", "end_milepost", "width", "area", "lane_length")
_AGREES_WITH_SHAPES = 0.05


def settle_size_units(reading: Reading, system: Units | None, line_m: Floats) -> None:
    roles = [role for role in SIZE_ROLES if role in reading.columns]
    for role in roles:
        if role not in reading.units and (unit := _unit_in_name(reading, role)):
            reading.units[role] = unit
    _sides_from_area(reading)
    for role in roles:
        if role in reading.units:
            continue
        if evident := _evident_unit(reading, role, system, line_m):
            reading.units[role] = evident
        elif role != "end_milepost":
            problem = f"the unit of this {role.removeprefix('begin_')} is unknown"
            action = f"Give it ({listed(UNITS_OF_ROLE[role])})"
            guess = _likeliest_unit(reading, role, system or system_of(reading))
            reading.ask(reading.place(role), problem, action, f"units.{role}", guess)


def system_of(reading: Reading) -> Units:
    """Metric if every size is, or if there is none and the roughness is."""
    units = [reading.units[role] for role in SIZE_ROLES if role in reading.units]
    units = units or list(reading.units.values())
    return "metric" if units and all(unit in METRIC for unit in units) else "us"


def _unit_in_name(reading: Reading, role: str) -> str:
    column = reading.columns[role]
    if reading.station_unit(role):
        return ""  # `Chainage (km)` holds 1+250, which is 1,250 m
    found = vocabulary.match(role, column)
    if found and found.unit in UNITS_OF_ROLE[role]:
        return found.unit
    return vocabulary.unit_in_name(role, column) or _unit_beside(reading, role)


def _unit_beside(reading: Reading, role: str) -> str:
    """PAVER puts the unit of True Area in True Area Units."""
    column = reading.table.find(*(f"{reading.columns[role]} {end}" for end in ("units", "unit")))
    if column is None:
        return ""
    units = {unit_named(role, text) for text in reading.table.cells[column].drop_nulls().unique()}
    if len(units) > 1:
        remedy = f"Convert column {reading.name(role)} to one unit"
        reading.faults.add(reading.table.place(column=column), "the units differ", remedy)
    return min(filter(None, units), default="")


def _sides_from_area(reading: Reading) -> None:
    """A length and a width whose product is the area are in the unit of its sides."""
    side = {"sqft": "ft", "m2": "m"}.get(reading.units.get("area", ""))
    if side and not reading.units.keys() & {"length", "width"}:
        products, areas = (
            reading.numbers("length") * reading.numbers("width"),
            reading.numbers("area"),
        )
        both = (products > 0) & (areas > 0)
        if both.any() and abs(np.median(products[both] / areas[both]) - 1) < _AGREES_WITH_SHAPES:
            reading.units |= {"length": side, "width": side}
            reading.understood.append(f"Length and width are in {side}, as the areas show.")


def _evident_unit(reading: Reading, role: str, system: Units | None, line_m: Floats) -> str | None:
    if role.endswith("milepost"):
        twin = reading.units.get("begin_milepost") or reading.units.get("end_milepost")
        by_form = reading.station_unit(role)
        # Some metric agencies have stations of 100 m, which look like those of 100 ft.
        if by_form == "ft" and (system or system_of(reading)) == "metric":
            by_form = None
        stated = twin or by_form
        return stated or _unit_by_shapes(reading, role, line_m) or _unit_of_hpms(reading, role)
    if role == "length":
        return _unit_by_shapes(reading, role, line_m) or _unit_of_hpms(reading, role)
    found = vocabulary.match(role, reading.columns[role])
    if role == "width" and system and not (found and found.unit):
        sizes = [reading.units[other] for other in SIZE_ROLES if other in reading.units]
        if all((unit in METRIC) == (system == "metric") for unit in sizes):
            return "m" if system == "metric" else "ft"  # each system has one unit for widths
    return None


def _unit_of_hpms(reading: Reading, role: str) -> str | None:
    table = reading.table
    if all(table.find(*names) for names in vocabulary.HPMS_COLUMNS) and reading.columns[role] in (
        table.find("Section_Length"),
        table.find("Begin_Point"),
    ):
        reading.understood.append("The columns are those of HPMS, which measures in miles.")
        return "mi"
    return None


def _unit_by_shapes(reading: Reading, role: str, line_m: Floats) -> str | None:
    lengths = _typical_values(reading, role)
    both = (lengths > 0) & (line_m > 0)
    if both.any():
        metres_each = np.median(line_m[both] / lengths[both])
        for unit in ("ft", "mi", "m", "km"):
            if abs(metres_each / METRES[unit] - 1) < _AGREES_WITH_SHAPES:
                note = f"Column {reading.name(role)} is in {unit}, as the lines' lengths show."
                reading.understood.append(note)
                return unit
    return None


def _typical_values(reading: Reading, role: str) -> Floats:
    if role.endswith("milepost"):
        return np.abs(reading.numbers("end_milepost") - reading.numbers("begin_milepost"))
    return reading.numbers(role)


def _likeliest_unit(reading: Reading, role: str, system: Units) -> str:
    values = _typical_values(reading, role)
    median = np.median(values[values > 0]) if (values > 0).any() else 0
    metric = system == "metric"
    if role == "width":
        return "m" if metric or median < 12 else "ft"
    if role == "area":
        return "m2" if metric else _likeliest_us_area_unit(reading, float(median))
    if median < 20:
        return "km" if metric else "mi"
    return "m" if metric else "ft"


def _likeliest_us_area_unit(reading: Reading, median: float) -> str:
    """By feet of length × width where the file has both, and otherwise by the usual sizes."""
    products = reading.numbers("length") * reading.numbers("width")
    both = (products > 0) & (reading.numbers("area") > 0)
    ratio = np.median(reading.numbers("area")[both] / products[both]) if both.any() else np.inf
    if ratio < 3:
        return "sqft" if ratio > 1 / 3 else "sqyd"
    return "sqft" if median > 6000 else "sqyd"
