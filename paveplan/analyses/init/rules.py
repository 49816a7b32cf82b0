"""The examples of rules, all commented out, that end a starter study."""

from deterioration.scale import Scale
from paveplan.read.study.pavements import Pavements
from paveplan.read.toml.findings import shown

_EXAMPLES = """\
RULES. To use one, remove the # from its lines. Each covers all sections, or those that it
selects with classes, districts, families, ids or where = {{ COLUMN = ["VALUE"] }}.

[funds.state_aid]  # A part of the budget that may pay for some jobs only
amount = "500k"
classes = ["arterial"]

[spending.fair_shares]  # The least or most to spend: money, or a share of the budget
each = "district"
least = "5%"
in_total = true

[floors.main_roads]  # Or mean_condition, most_poor, or reliability with level
classes = ["arterial"]
condition = {fair:g}
from_year = {later}

[committed.promised]  # Or file = "edited_plan.xlsx"
ids = ["A1", "A2"]
year = {first}
treatment = {treatment}

[blocked.water_main]  # No work in these years
ids = ["A3"]
to_year = {first}

[projects]  # Treat adjacent sections of a street together. Or column = "NAME"
form = true"""


def rule_lines(start_year: int, pavements: Pavements, scale: Scale) -> list[str]:
    treatment = shown(pavements.treatments[-1].name if pavements.treatments else "overlay")
    text = _EXAMPLES.format(
        fair=scale.fair, first=start_year, later=start_year + 4, treatment=treatment
    )
    return ["", *(f"# {line}" if line else "" for line in text.split("\n"))]
