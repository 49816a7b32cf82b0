"""What a user is told of money that falls short, of sections with no work, and of unknown keys.

Every section is 1,000 sq yd, so an overlay costs 25,000. Expected totals are sums of those.
"""

import pytest

import paveplan
from paveplan.read.toml.findings import choose_from

FUNDS = '[funds.aid]\namount = "30k"\nclasses = "arterial"\n[funds.general]\namount = "60k"\n'
FOUR_OVERLAYS = '[committed.a]\nids = ["A1", "A2", "A3", "B1"]\nyear = {}\ntreatment = "overlay"\n'


def refusal(study):
    with pytest.raises(paveplan.InfeasibleError) as caught:
        paveplan.plan(study, jobs=1)
    (fault,) = caught.value.faults
    return str(fault)


def test_funds_that_share_jobs_are_short_together(load):
    message = refusal(load(FUNDS + FOUR_OVERLAYS.format(2027), head=""))
    assert "need $100k in 2027, and the money of aid and general is $90.0k. Find $10.0k" in message


def test_a_fund_with_money_to_spare_is_not_counted(load):
    jobs = '[committed.a]\nclasses = "local"\nyear = 2027\ntreatment = "overlay"\n'
    message = refusal(load(FUNDS + jobs, head=""))
    assert message.startswith("funds.general: committed jobs need $75.0k in 2027")
    assert "general is $60.0k" in message


def test_carried_money_is_short_over_its_years(load):
    early = '[committed.b]\nids = "B2"\nyear = 2027\ntreatment = "overlay"\n'
    message = refusal(load("carry_forward = true\n" + early + FOUR_OVERLAYS.format(2028)))
    assert (
        "need $125k over 2027–2028, and the budget, with what is carried forward, is $120k"
        in message
    )


def test_a_floor_needs_as_much_of_two_funds_as_of_one(load):
    floor = "[floors.all]\nmean_condition = 85\nto_year = 2027\n"
    halves = '[funds.a]\namount = "30k"\n[funds.b]\namount = "30k"\n'
    assert "needs $68.0k in 2027, and the budget is $60.0k" in refusal(load(floor))
    assert "needs $68.0k in 2027, and the money of a and b is $60.0k" in refusal(
        load(floor + halves)
    )


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('[blocked.a]\nids = "A1"', "blocked"),
        ('[blocked.a]\nids = "A2"\n[projects]\ncolumn = "contract"', "held by project"),
        ('[funds.a]\namount = "60k"\nclasses = "local"', "no fund"),
        ('[spending.a]\nmost = "1k"\nids = "A1"', "no fund"),
    ],
)
def test_the_reason_for_no_work_is_the_rule_that_bars_it(load, text, reason):
    sections = paveplan.plan(load(text), jobs=1, rule_costs=False).sections
    assert sections.filter(section_id="A1")["reason"].item() == reason


def test_a_column_of_many_values_splits_only_by_those_named(load):
    rows = "".join(f"S{n},Street {n},local,70,300,30,{'NY'[n % 2]}\n" for n in range(60))
    roads = f"id,street,class,pci,length_ft,width_ft,bus\n{rows}"
    text = '[blocked.a]\nwhere = { street = "Street 1", bus = "Y" }\n'
    groups = load(text + '[blocked.b]\nwhere = { street = "Street 2" }', roads).groups
    assert set(groups["street"]) == {"Street 1", "Street 2", "(all others)"}
    assert set(groups["bus"]) == {"N", "Y"}
    streets = [f"Street {n}" for n in range(55)]
    assert "street" not in load(f"[blocked.a]\nwhere.street = {streets}", roads).groups


@pytest.mark.parametrize(
    ("key", "hint"),
    [
        ("least_length_mi", "Use one of"),
        ("min_length_mi", "Use one of"),
        ("max_length_mi", 'Write "most_length_mi" if you meant that'),
        ("most_length_ft", "and convert the value"),
        ("maximum", 'Write "most"'),
        ("min", 'Write "least"'),
        ("end_year", 'Write "to_year"'),
        ("first_year", 'Write "from_year"'),
    ],
)
def test_a_hint_never_reverses_the_meaning(key, hint):
    assert hint in choose_from(key, ["most_length_mi", "least", "most", "from_year", "to_year"])
