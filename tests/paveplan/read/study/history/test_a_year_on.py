"""Whole runs. Expected values are those of the same plan, made some years before."""

import numpy as np
import polars as pl
import pytest

import paveplan
from tests.files import read_rows

# Wear goes by age and by growing traffic, and a rebuilt street changes family.
MODEL = """
traffic_growth = 0.03
years = 10
[families.street]
falls_to = { condition = 45, years = 14 }
wear_by.aadt = { reference = 800, exponent = 0.5 }
max_bands = 3
[families.concrete]
falls_to = { condition = 60, years = 35 }
[treatments.seal]
cost = 1.5
condition = [45, 90]
gain = 10
wait_years = 2
[treatments.overlay]
cost = 12
condition = [35, 60]
resets_to = 92
wait_years = 4
families = ["street"]
[treatments.rebuild]
cost = 25
condition = [0, 35]
resets_to = 100
wait_years = 6
to_family = "concrete"
"""


def roads(seed, count=24):
    rng = np.random.default_rng(seed)
    columns = {
        "id": [f"S{n}" for n in range(count)],
        "family": "street",
        "street": [f"Street {n // 4}" for n in range(count)],
        "pci": rng.integers(20, 96, count),
        "length_ft": rng.integers(300, 900, count),
        "width_ft": 30,
        "aadt": rng.integers(200, 4000, count),
        "survey_year": rng.integers(2028, 2031, count),
    }
    return pl.DataFrame(columns).write_csv()


@pytest.mark.parametrize("seed", range(3))
def test_building_as_planned_leaves_the_forecast_of_the_rest(write, tmp_path, seed):
    keys = MODEL + '[projects]\ncolumn = "street"' * (seed == 2)
    path, year = write(keys, roads(seed), '"150k"'), 2031 + seed
    first = paveplan.plan(paveplan.load_study(path, start_year=2030), gap=0.02, rule_costs=False)
    is_built = pl.col("year") < year
    marked = first.work_plan.with_columns(status=pl.when(is_built).then(pl.lit("done")))
    marked.write_csv(tmp_path / "marked.csv")
    built = set(marked.filter(is_built)["treatment"])
    assert "rebuild" in built or seed == 2
    history = {"file": tmp_path / "marked.csv"}
    later = paveplan.load_study(path, start_year=year, years=2040 - year, history=history)
    rest = paveplan.evaluate(later, first.work_plan.filter(~is_built))
    expected = first.conditions[rest.conditions.columns].drop("section_id").to_numpy()
    assert rest.conditions.drop("section_id").to_numpy() == pytest.approx(expected, abs=1e-9)
    # The next plan, joined to what was built, breaks nothing as seen from the first year.
    again = paveplan.plan(later, gap=0.02, rule_costs=False).work_plan
    joined = pl.concat([first.work_plan.filter(is_built)[:, :3], again[:, :3]])
    assert not paveplan.evaluate(first.study, joined).breaches


def test_the_flags_reach_every_command(run, here):
    done = "R0,2029,Mill & Fill\nR6,2029,chip seal\nR77,2029,patch"
    (here / "done.csv").write_text(f"id,year,treatment\n{done}")
    (here / "new_2029.csv").write_text("id,PCI\nR2,40\n")
    (here / "again.csv").write_text("section_id,year,treatment\nR6,2030,crack_seal")
    flags = (
        "--budget 300k --start-year 2030 --years 4 --survey-year 2028 --survey new_2029.csv "
        "--history done.csv --skip-bad-history --history-name 'Mill & Fill=mill_overlay'"
    )
    run(f"init roads.csv {flags} --out new")
    for line in (f"check roads.csv {flags}", "check new/study.toml"):
        output = " ".join(run(line).output.split())
        assert "2 done after the survey, and 2 sections must still wait" in output
        assert "1 matched" in output
    run(f"compare roads.csv {flags} --jobs 1")
    for path in (here / "out").glob("*/work_plan.csv"):
        assert not {"R0", "R6"} & {row["section_id"] for row in read_rows(path)}
        assert len(read_rows(path.with_name("past_work.csv"))) == 2
        assert read_rows(path.with_name("new_ratings.csv"))[0]["outcome"] == "matched"
    assert len(list((here / "out").glob("*/work_plan.csv"))) > 2
    assert "counting past work" in run(f"evaluate roads.csv again.csv {flags}", 2).output
    output = " ".join(run(f"section roads.csv R0 {flags} --out one").output.split())
    assert "2028: rated 35. 2029: mill overlay. It must wait until 2034" in output
