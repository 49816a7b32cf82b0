"""One generated inventory in seeded disguises. Its figures are known before it is disguised."""

import random
import re

import pytest

from deterioration.errors import InputError
from tests.paveplan.read.inventory.advice import figures, read_by_advice, read_with, said
from tests.paveplan.read.roads import delimited

SECTIONS = 24
NAMES = {
    "id": ["Section ID", "Seg No", "Asset Ref", "QZX", "Link Key", "Hansen ID"],
    "street": ["Street", "Road Name", "Full Street Name"],
    "condition": ["PCI", "PCI Score", "Surveyed PCI", "Avg PCI Value", "OCI", "Final PCI"],
    "length": ["Length {}", "Seg Len {}", "Centerline Length {}", "Measured Length {}", "Length"],
    "width": ["Width {}", "Paved Width {}", "Width Surface {}", "Avg Roadway Width {}", "Width"],
    "aadt": ["AADT", "ADT Total", "AADT 2022", "AADTX", "Daily Volume", "Traffic Count"],
    "survey_date": ["Survey Date", "Date Collected", "PCI Date", "Visit Dt", "Last Rated On"],
}
DECOYS = {
    "ROW Width ft": lambda dice: dice.choice([50, 60, 66]),
    "Shoulder Width": lambda dice: dice.randint(3, 8),
    "Sidewalk Length ft": lambda dice: dice.randint(100, 900),
    "Culvert Length m": lambda dice: dice.randint(8, 30),
    "Zorp Width ft": lambda dice: dice.randint(8, 14),
    "Truck AADT": lambda dice: dice.randint(20, 400),
    "Future AADT": lambda dice: dice.randint(9000, 30000),
    "PCI Change": lambda dice: dice.randint(1, 12),
    "Predicted PCI": lambda dice: dice.randint(10, 90),
    "Curb Rating": lambda dice: dice.randint(1, 10),
    "Last Work Date": lambda dice: f"{dice.randint(2001, 2015)}-06-01",
    "Date Edited": lambda dice: "2026-01-15",
    "Year Built": lambda dice: dice.randint(1960, 2005),
    "Crack Area sqft": lambda dice: dice.randint(10, 900),
    "Speed Limit": lambda dice: dice.choice([25, 35, 45]),
    "Crew": lambda dice: dice.choice("ABC"),
}
STYLES = [
    lambda name: name,
    lambda name: name.upper().replace(" ", "_"),
    lambda name: name.title().replace(" ", ""),
    lambda name: name.lower().replace(" ", ""),
    lambda name: f"T42_{name.replace(' ', '_')}",
    lambda name: f"Kwv.Streets.{name.replace(' ', '_')}",
    lambda name: f"{name.replace(' ', '_')}_1",
    lambda name: name.replace(" ", "_")[:10],
]
FEET_IN = {"ft": 1, "mi": 5280, "m": 1 / 0.3048, "km": 1000 / 0.3048}


def disguised(seed):
    """The file's text, its right figures, and the right answer to every possible question."""
    dice = random.Random(seed)
    length_unit = dice.choice(list(FEET_IN))
    width_unit = "ft" if length_unit in ("ft", "mi") else "m"
    style, comma = dice.choice(STYLES), dice.random() < 0.3
    units = {"length": length_unit, "width": width_unit}
    names = {role: style(dice.choice(NAMES[role]).format(units.get(role))) for role in NAMES}
    decoys = {style(name): DECOYS[name] for name in dice.sample(list(DECOYS), 4)}
    decoys = {name: make for name, make in decoys.items() if name not in names.values()}
    years = dice.choice([[2024], [2024], [2018, 2021, 2024]])

    def number(value):
        return f"{value:.5f}".replace(".", "," if comma else ".")

    rows, sqyd, weighted, traffic = [], 0, 0, 0
    for index in range(SECTIONS):
        feet, wide = dice.randint(200, 2500), dice.randint(18, 38)
        pci, aadt = dice.randint(15, 80), dice.randint(100, 9000)
        sqyd, weighted, traffic = (
            sqyd + feet * wide / 9,
            weighted + pci * feet * wide / 9,
            traffic + aadt,
        )
        own = {name: make(dice) for name, make in decoys.items()}
        for year in years:
            values = {
                "id": f"S{700 + 3 * index}",
                "street": f"Street {index // 3}",
                "condition": pci + 2 * (2024 - year),
                "length": number(feet / FEET_IN[length_unit]),
                "width": number(wide / FEET_IN[width_unit]),
                "aadt": aadt,
                "survey_date": f"{year}-05-{10 + index % 9}",
            }
            rows.append({names[role]: value for role, value in values.items()} | own)
    dice.shuffle(rows)
    header = dice.sample(list(rows[0]), len(rows[0]))
    table = [header, *([row[name] for name in header] for row in rows)]
    truth = {f"--column {role}": name for role, name in names.items()}
    truth |= {f"--unit {role}": unit for role, unit in units.items()}
    text = delimited(table, delimiter=";" if comma else ",")
    return text, (SECTIONS, sqyd, weighted / sqyd), traffic, truth


@pytest.mark.parametrize("seed", range(60))
def test_a_disguise_is_read_rightly_at_once_or_by_its_advice(saved, seed):
    text, right, traffic, truth = disguised(seed)
    inventory = read_by_advice(saved(text), truth=truth)
    assert figures(inventory) == pytest.approx(right, rel=1e-3)
    sections = inventory.sections
    # Traffic and dates may be left to the user, but never in silence and never misread.
    for role, found, total in (
        ("aadt", sections["aadt"], traffic),
        ("survey_date", sections["survey_year"], 2024 * SECTIONS),
    ):
        if found.count():
            assert found.sum() == total
        else:
            assert re.search(f"{re.escape(truth[f'--column {role}'])}.* not used", said(inventory))


def test_most_disguises_need_no_advice(saved):
    def is_read(seed):
        try:
            return read_with(saved(disguised(seed)[0])) is not None
        except InputError:
            return False

    assert sum(map(is_read, range(100, 120))) > 10
