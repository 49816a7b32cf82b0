"""The rut model as a family of a study."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from pytest import approx  # noqa: PT013

import paveplan
from deterioration.errors import InputError
from paveplan.read.cases.rut.case import read_case
from tests.paths import ROOT

MANUAL = (ROOT / "docs" / "rut.md").read_text(encoding="utf-8")
CASE, STUDY = re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)
POINTS = "[[0, 100], [1, 85], [2, 45], [4, 0]]"
YEARS = 30


@pytest.fixture
def study(tmp_path):
    """The manual's study, with each (old, new) text replaced."""

    def study(*changes, condition=lambda n: 30 + 12 * n):
        rows = [f"H{n},gravel,{condition(n)},1,20,40,{500 * 4 ** (n % 2)}" for n in range(6)]
        header = "id,surface,condition,length_mi,width_ft,aadt,loads"
        (tmp_path / "roads.csv").write_text("\n".join([header, *rows]))
        (tmp_path / "haul.toml").write_text(CASE)
        text = STUDY
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "study.toml").write_text(text)
        return tmp_path / "study.toml"

    return study


def moments(chain):
    shares = chain.forecast(chain.distribution(chain.states[0]), YEARS)
    mean = shares @ chain.states
    return mean, np.sqrt(np.maximum(shares @ chain.states**2 - mean**2, 0))


def chain_of(path, section=0):
    problem = paveplan.load_study(path).problem
    return problem.families[problem.sections.family[section]].chain


def model_moments(case, passes_per_year, points):
    """Plain Monte Carlo through the equation, with normal inputs as the report assumes."""
    road, random = read_case(case).road, np.random.default_rng(7)
    draws = {key: random.normal(x.mean, x.variance**0.5, 20_000) for key, x in road.inputs.items()}
    ruts = road.rut_in(draws.get) * random.lognormal(0, road.equation.standard_error, 20_000)
    passes = np.append(0, np.cumsum(passes_per_year * 1.02 ** np.arange(YEARS)))
    by_age = np.outer((passes / road.passes) ** road.equation.passes_exponent, ruts)
    conditions = np.interp(by_age, *np.array(json.loads(points)).T)
    return conditions.mean(axis=1), conditions.std(axis=1)


@pytest.mark.parametrize(
    ("name", "passes", "scale", "points", "span"),
    [
        ("haul_road", 3000, "pci", POINTS, 100),
        ("three_layer", 20_000, "pci", POINTS, 100),
        ("unsurfaced", 5, "psi", "[[0, 5], [3, 1]]", 5),
        ("two_layer", 200, "iri", "[[0, 30], [1, 95], [4, 500]]", 470),
    ],
)
def test_the_family_follows_the_model(study, cases, tmp_path, name, passes, scale, points, span):
    case = shutil.copy(cases / f"rut_{name}.toml", tmp_path / "other.toml")
    path = study(
        ("haul.toml", "other.toml"),
        ("3000", str(passes)),
        (POINTS, points),
        ("years = 10", f'scale = "{scale}"'),
        (STUDY[STUDY.index("[treatments") :], ""),
        condition=lambda _: json.loads(points)[1][1],
    )
    (mean, spread), (model_mean, model_spread) = (
        moments(chain_of(path)),
        model_moments(case, passes, points),
    )
    assert mean == approx(model_mean, abs=0.02 * span)
    assert spread == approx(model_spread, abs=0.01 * span)


def test_inline_keys_are_the_case_file(study):
    from_file = chain_of(study()).transitions
    tables = CASE[CASE.index("[inputs]") :]
    tables = re.sub(r"^\[", "[families.haul.model.", tables, flags=re.MULTILINE)
    inline = study(('file = "haul.toml"', 'pavement = "gravel"'), (POINTS, f"{POINTS}\n{tables}"))
    assert np.array_equal(chain_of(inline).transitions, from_file)


def test_each_section_by_its_own_passes(study):
    by_column = study(("passes_per_year = 3000", 'passes_column = "loads"'))
    curves = [moments(chain_of(by_column, section))[0] for section in (0, 1)]
    for curve, passes in zip(curves, ("500", "2000"), strict=True):
        assert curve == approx(moments(chain_of(study(("3000", passes))))[0])


def test_lack_of_fit_widens_the_spread(study):
    without = moments(chain_of(study((POINTS, f"{POINTS}\nlack_of_fit = false"))))[1]
    assert (without[1:] < moments(chain_of(study()))[1][1:]).all()


def test_a_gravel_haul_road_plans_end_to_end(study, run):
    assert "passes after 10 years 32,849 (data" in run("plan", study(), "--jobs", 1)
    summary = json.loads(Path("out/summary.json").read_text())
    assert 0 < summary["benefit"] <= summary["bound"]
    assert all(year["spend"] <= year["budget"] for year in summary["years"])
    assert set(pl.read_csv("out/work_plan.csv")["treatment"]) == {"reshape"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (f"rut_to_condition = {POINTS}", "", "rut_to_condition: this is missing"),
        (POINTS, "[[100, 0], [0, 4]]", "is out of order"),
        (POINTS, "[[0, 140], [4, 0]]", "140 is outside"),
        ("passes_per_year = 3000", "", "passes_per_year: this is missing"),
        ('"haul.toml"', '"haul.toml"\npavement = "gravel"', "a case file is named too"),
        ('"haul.toml"', '"gone.toml"', "cannot be opened"),
        ('file = "haul.toml"', 'pavement = "gravel"\ninputs.gravel_in = 1', "its logarithm"),
    ],
)
def test_faults(study, old, new, message):
    with pytest.raises(InputError, match=message):
        paveplan.load_study(study((old, new)))


@pytest.mark.parametrize("age_years", [0, 5])
def test_a_shallow_rut_soon_wears_as_a_new_road(study, age_years):
    """By the equation, 0.67 in (a condition of 90) holds 5% of the damage of a year's traffic."""
    chain = chain_of(study())
    new, shallow = (
        chain.forecast(chain.distribution(start), 4, age_years)[1:] @ chain.states
        for start in (100, 90)
    )
    assert shallow == approx(new, abs=2)
    assert (shallow < new).all()
