"""A small result with every figure written by hand, so that a test can change any of them."""

from dataclasses import replace

import numpy as np
import polars as pl
import shapely

from deterioration.chain import Chain
from optimizer.model import NO_JOB, Family, Problem, Sections, Treatment
from scenarios.changes import CHANGE_SCHEMA
from scenarios.result import Result
from scenarios.rule_costs import RULE_COST_SCHEMA
from scenarios.study import ROW_NOTE_SCHEMA, SET_ASIDE, Assumption, InventoryRecord, Study
from scenarios.work_zone_table import WORK_ZONE_SCHEMA

IDS = ("007", "008", "009")
STREETS = ("Main St", "Peña Blvd", "Mill Lane")
# Three east-west streets of the same length, from north to south.
SHAPES = tuple(f"LINESTRING (-89.40 {north}, -89.39 {north})" for north in (43.02, 43.01, 43.00))

AWKWARD_TEXTS = (
    "=SUM(A1:A9)",
    "+1-2",
    "@home",
    "{=1+1}",
    "https://example.com/",
    "00123",
    "1e5",
    "3/4",
    " padded ",
    "</script><img src=x onerror=document.title='broken'>",
    "<!--<script>",
    "<r><t>rich</t></r>",
    "a & b \"c\" 'd' \\ {{ 7*7 }}",
    "bell\x07 escape\x1b tab\t return\r line\n end",
    "_x0041_x0042_",
    "^.*$",
    "道路 🚧 \u2028",
)


def made_up(ids=IDS, streets=STREETS, shapes=SHAPES, seal="seal", street_column="street"):
    """007 gets a seal and later an overlay, 008 an overlay, and 009 nothing."""
    own = pl.DataFrame({street_column: list(streets)})
    jobs = pl.DataFrame(
        {
            "section_id": [ids[0], ids[1], ids[0]],
            "year": [2030, 2031, 2032],
            "treatment": [seal, "overlay", "overlay"],
            "cost": [2000.0, 40000.0, 20000.0],
            "condition_before": [80.0, 46.0, 77.0],
            "condition_after": [85.0, 95.0, 95.0],
            "savings": [9000.0, 100000.0, 30000.0],
            "savings_cost_ratio": [4.5, 2.5, 1.5],
        }
    ).hstack(own[[0, 1, 0]])
    sections = pl.DataFrame(
        {
            "section_id": list(ids),
            "family": ["local"] * 3,
            "area": [1000.0, 2000.0, 1000.0],
            "condition_now": [80.0, 50.0, 30.0],
            "condition_end": [95.0, 91.0, 22.0],
            "jobs": [2, 1, 0],
            "treatment_cost": [22000.0, 40000.0, 0.0],
            "savings": [39000.0, 100000.0, 0.0],
            "savings_cost_ratio": [39 / 22, 2.5, None],
            "benefit": [17000.0, 60000.0, 0.0],
            "reason": ["best", "shaped by budget", "outbid"],
            "wanted_year": [2030] * 3,
            "wanted_treatment": [seal, "overlay", "overlay"],
        }
    )
    idle = pl.DataFrame(
        {
            "year": [2030, 2031, 2032],
            "mean_condition": [52.5, 48.5, 44.5],
            "share_good": [0.25, 0.25, 0.25],
            "share_fair": [0.5, 0.5, 0.5],
            "share_poor": [0.25, 0.25, 0.25],
            "backlog": [60000.0, 70000.0, 80000.0],
        }
    )
    years = idle.with_columns(
        mean_condition=pl.Series([53.75, 74.25, 74.75]),
        share_good=pl.Series([0.25, 0.75, 0.75]),
        share_fair=pl.Series([0.5, 0.0, 0.0]),
        backlog=pl.Series([60000.0, 20000.0, 20000.0]),
        budget=40000.0,
        carried_in=0.0,
        spend=jobs["cost"],
        marginal_benefit=pl.Series([0.0, 1.25, 0.0]),
        unspent_reason=pl.Series(["no other job fits", None, "no other job fits"]),
    )
    conditions = {"2030": [85.0, 50.0, 30.0], "2031": [81.0, 95.0, 26.0], "2032": [95, 91, 22]}
    tables = {
        "work_plan": jobs,
        "sections": sections,
        "years": years,
        "do_nothing": idle,
        "conditions": pl.DataFrame({"section_id": list(ids), **conditions}).cast({"2032": float}),
    }
    tables |= _no_rules(years)
    schedule = np.array([[0, NO_JOB, 1], [NO_JOB, 1, NO_JOB], [NO_JOB] * 3], dtype=np.int8)
    study = _study(ids, own, shapes, seal)
    return Result(
        study, 77e3, 77070.0, 70 / 77070, "gap reached", 139e3, 62e3, 139 / 62, 52.5, (),
        schedule, tables, {"user_cost": 100e3, "upkeep": 30e3, "salvage": 9e3},
    )  # fmt: skip


def _no_rules(years):
    limits = {"rule": str, "measure": str, "year": int, "least": float, "most": float}
    return {
        "funds": years.select(
            pl.lit("unrestricted").alias("fund"),
            "year",
            pl.col("budget").alias("amount"),
            "carried_in",
            "spend",
        ),
        "split": pl.DataFrame(schema={"by": str, "group": str, "year": int, "spend": float}),
        "limits": pl.DataFrame(schema=limits | {"planned": float}),
        "changes": pl.DataFrame(schema=CHANGE_SCHEMA),
        "work_zones": pl.DataFrame(schema=WORK_ZONE_SCHEMA),
        "rule_costs": pl.DataFrame(schema=RULE_COST_SCHEMA),
    }


def _study(ids, own, shapes, seal):
    family = Family("local", Chain([100, 0], [[0.95, 0.05], [0, 1]]), [0, 0.1], [0, 1], [40, 0])
    problem = Problem(
        Sections(ids, [0] * 3, [1000, 2000, 1000], [0.1] * 3, [500] * 3, [80, 50, 30], [0] * 3),
        (family,),
        (Treatment(seal, 2, (60, 90), gain=5), Treatment("overlay", 20, (0, 80), resets_to=95)),
        budget=[40000] * 3,
        start_year=2030,
    )
    notes = [
        (3, "010", "PCI", "140", "140 is outside 0–100", SET_ASIDE),
        (4, ids[1], "width", "", "the width is empty", "took the median width"),
    ]
    record = InventoryRecord(
        "roads.csv",
        rows_read=4,
        columns=own,
        geometry=shapes and pl.Series(shapely.to_wkb(shapely.from_wkt(list(shapes))).tolist()),
        row_notes=pl.DataFrame(notes, schema=ROW_NOTE_SCHEMA, orient="row"),
        understood=("Condition is column PCI.",),
    )
    assumptions = (Assumption("aadt", "500 on local streets", "assumption"),)
    return Study(problem, "Milltown", inventory=record, assumptions=assumptions)


def with_table(result, name, **columns):
    """The result with these columns of one table replaced by these lists."""
    table = result._tables[name].with_columns(pl.Series(*pair) for pair in columns.items())
    return replace(result, _tables={**result._tables, name: table})


def with_problem(result, **changes):
    problem = replace(result.study.problem, **changes)
    return replace(result, study=replace(result.study, problem=problem))
