"""Expected values are from scipy's normal densities, refitted once for each row left out."""

import json

import numpy as np
import polars as pl
import pytest
from scipy.stats import multivariate_normal

import paveplan
from deterioration.texas.discriminants import TEXAS_DISCRIMINANTS

VARIABLES = list(TEXAS_DISCRIMINANTS["asphalt_concrete"].variables)


@pytest.fixture
def decisions():
    """Generated: an agency that resurfaces when the ratings sum to about 8."""
    random = np.random.default_rng(2)
    ratings = random.integers(0, 4, (70, 4))
    resurfaced = ratings.sum(axis=1) + random.normal(0, 1.5, 70) > 7.5
    return pl.DataFrame(ratings, VARIABLES).with_columns(
        pavement=pl.lit("asphalt_concrete"), resurfaced=np.where(resurfaced, "Yes", "no")
    )


def chance(points, resurfaced, at, form):
    groups = [points[~resurfaced], points[resurfaced]]
    pooled = sum(np.cov(group.T) * (len(group) - 1) for group in groups) / (len(points) - 2)
    kept, worked = (
        len(group)
        * multivariate_normal(
            group.mean(axis=0), pooled if form == "linear" else np.cov(group.T)
        ).pdf(at)
        for group in groups
    )
    return worked / (kept + worked)


def test_fits_and_error_rates_agree_with_brute_force(decisions, saved):
    refit = paveplan.refit_discriminants(saved(decisions))
    points, resurfaced = (
        decisions[VARIABLES].to_numpy(),
        decisions["resurfaced"].to_numpy() == "Yes",
    )
    assert refit.errors["form"].to_list() == ["quadratic", "linear"]
    for row in refit.errors.to_dicts():
        left_out = [
            chance(np.delete(points, i, 0), np.delete(resurfaced, i), points[i], row["form"]) > 0.5
            for i in range(len(points))
        ]
        wrong = np.array(left_out) != resurfaced
        assert (row["missed"], row["false_alarms"]) == (
            sum(wrong[resurfaced]),
            sum(wrong[~resurfaced]),
        )
        assert row["leave_one_out_error"] == pytest.approx(wrong.mean())
        fitted = chance(points, resurfaced, points, row["form"])
        assert row["apparent_error"] == pytest.approx(np.mean((fitted > 0.5) != resurfaced))
        if row["used"]:
            assert row["leave_one_out_error"] == refit.errors["leave_one_out_error"].min()
            function = refit.functions["asphalt_concrete"]
            np.testing.assert_allclose(
                function.chance(dict(zip(VARIABLES, points.T, strict=True))), fitted
            )


def test_a_later_decision_lengthens_only_that_type_of_life(
    decisions, saved, texas_file, sample, tmp_path
):
    result = paveplan.life(texas_file, decisions=saved(decisions))
    assert result.life["life_esal"][0] > sample.life["life_esal"][0]
    assert result.life["life_esal"][1:].equals(sample.life["life_esal"][1:])
    files = paveplan.write_outputs(result, tmp_path / "out") | paveplan.write_outputs(
        result.refit, tmp_path
    )
    errors = result.refit.errors.to_dicts()
    assert json.loads(files["life.json"].read_text())["refit"]["errors"] == errors
    assert json.loads(files["discriminants.json"].read_text())["errors"] == errors
    assert "Leave-one-out" in files["life.html"].read_text("utf-8")


def test_a_group_that_does_not_vary_leaves_the_linear_function(decisions, saved):
    always = pl.when(resurfaced="Yes").then(3).otherwise(VARIABLES[0]).alias(VARIABLES[0])
    errors = paveplan.refit_discriminants(saved(decisions.with_columns(always))).errors
    assert errors["form", "used"].rows() == [("linear", True)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"resurfaced": "no"}, "0 were resurfaced and 70 were not"),
        ({"resurfaced": "maybe"}, "maybe is not known"),
        ({"alligator_severity": 1}, "do not vary"),
        ({"alligator_severity": 40}, "40 is outside 0 to 3"),
        ({"pavement": "composite"}, "no column psi, which is needed by composite pavements"),
    ],
)
def test_unusable_decisions_are_refused(decisions, saved, change, message):
    table = decisions.with_columns(**{name: pl.lit(value) for name, value in change.items()})
    with pytest.raises(paveplan.InputError, match=message):
        paveplan.refit_discriminants(saved(table))
