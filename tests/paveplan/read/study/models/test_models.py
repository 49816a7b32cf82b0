"""The hook for named models, tried with one that is added as any other is."""

import sys

import numpy as np
import pytest

import paveplan
from deterioration.scale import PSI
from paveplan.read.study import models
from tests.deterioration.forecasts import chain_of, moments

STRAIGHT = """
from deterioration.curve_chain import chain_from_moments
from deterioration.errors import refuse
from deterioration.scale import PSI
from paveplan.read.study.models import BySection
from paveplan.read.toml.schema import Positive, Table


class Parameters(Table):
    years_per_in: Positive | None = None
    refuse: bool = False


def wear(parameters, context):
    if not context.require(parameters, "years_per_in"):
        return None
    if parameters.refuse:
        raise refuse("load", "it is too heavy", "Lighten it")
    life = parameters.years_per_in * context.numbers("Thickness (in)", 3)
    states = context.states_on(PSI)
    return BySection(
        {"life": life},
        lambda i: chain_from_moments(states, 4.2 - 1.7 * context.years_of_traffic / life[i]),
    )
"""
MODEL = '[families.street.model]\nname = "straight"\n'


@pytest.fixture(autouse=True)
def straight_model(tmp_path, monkeypatch):
    folder = tmp_path / "models"
    folder.mkdir()
    (folder / "straight.py").write_text(STRAIGHT)
    (folder / "unnamed.py").write_text("raise ImportError('only the named model is imported')")
    monkeypatch.setattr(models, "__path__", [*models.__path__, str(folder)])
    yield
    sys.modules.pop(f"{models.__name__}.straight", None)


@pytest.mark.parametrize("factor", [1, 0.6])
def test_a_model_follows_its_own_curve_on_its_own_scale(load, factor):
    study = load(MODEL + "years_per_in = 5", traffic_growth=0.02, wear_factor=factor)
    traffic = (1.02 ** (factor * np.arange(41)) - 1) / 0.02
    for section, life in enumerate([20, 20, 10, 15]):
        chain = chain_of(study, section)
        psi = chain.forecast(chain.distribution(100), 40) @ PSI.from_pci(chain.states)
        assert psi[1:] == pytest.approx((4.2 - 1.7 * traffic[1:] / life).clip(0), abs=0.1)
    assert len(study.problem.families) == 1 + 3
    assert "conversion from psi to pci" in [each.name for each in study.assumptions]


def test_a_model_on_the_study_scale_is_not_converted(load):
    roads = "id,psi,length_mi,width_ft,thickness_in\nA,3.1,1,24,4\n"
    study = load(MODEL + "years_per_in = 5", roads)
    assert moments(chain_of(study))[0][20] == pytest.approx(2.5, abs=0.01)
    assert not any(each.name.startswith("conversion") for each in study.assumptions)


def test_a_model_plans(load):
    result = paveplan.plan(load(MODEL + "years_per_in = 5", years=6), jobs=1)
    assert result.benefit > 0
    assert result.gap <= 0.001


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (MODEL, "line 2, families.street.model.years_per_in: this is missing"),
        (MODEL + "years_per_in = -1", "line 4, families.street.model.years_per_in: -1 is not"),
        (MODEL + "years_per_inch = 1", 'Write "years_per_in"'),
        (MODEL + "years_per_in = 1\nrefuse = true", "street.model, load: it is too heavy"),
        (MODEL.replace("straight", "strait"), 'Write "straight"'),
        ("[families.street.model]", "model.name: this is missing"),
    ],
)
def test_bad_models(faults, text, expected):
    (fault,) = faults(text)
    assert expected in fault
