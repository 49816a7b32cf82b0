"""The units that columns come in, and their spellings."""

from paveplan.base.units import METRES, METRES_PER_KM, SQUARE_METRES
from paveplan.read.tables.names import squashed

UNITS_OF_ROLE = {
    "length": METRES,
    "width": {unit: METRES[unit] for unit in ("ft", "m", "yd")},
    "area": SQUARE_METRES,
    "lane_length": METRES,
    "begin_milepost": METRES,
    "end_milepost": METRES,
    "condition": METRES_PER_KM,
}

_SPELLINGS = {
    "ft": "ft feet foot lf linft",
    "mi": "mi mile miles",
    "m": "m meter meters metre metres",
    "km": "km kilometer kilometers kilometre kilometres",
    "yd": "yd yds yard yards",
    "sqft": "sf",
    "sqyd": "sy",
    "m2": "sm",
    "in/mi": "inmi inpermi inmile inpermile inchesmile inchespermile ipm",
    "m/km": "mkm mperkm mmm mmperm",
}
UNIT_OF_SPELLING = {word: unit for unit, text in _SPELLINGS.items() for word in text.split()}
UNIT_OF_SPELLING |= {
    form.format(word): area
    for side, area in (("ft", "sqft"), ("yd", "sqyd"), ("m", "m2"))
    for word in _SPELLINGS[side].split()
    for form in ("sq{}", "square{}", "{}2", "{}sq")
}


def unit_named(role: str, spelling: str) -> str | None:
    """The unit with this spelling, if the role can be in it."""
    unit = UNIT_OF_SPELLING.get(squashed(spelling))
    return unit if unit in UNITS_OF_ROLE.get(role, ()) else None
