import json
import shutil

import numpy as np
import pytest
from typer.testing import CliRunner

import paveplan
from paveplan.cli import app
from paveplan.read.cases.structure.read import example_path

STUDY = """years = 10
budget = "150k"
scale = "{scale}"

[inventory]
file = "roads.csv"

[families.new.model]
name = "structure"
file = "case.toml"
{keys}
"""


@pytest.fixture
def write_study(tmp_path):
    def write(keys, scale="psi", example="thesis"):
        shutil.copy(example_path(example), tmp_path / "case.toml")
        best = 5 if scale == "psi" else 100
        rows = [f"{i},new,{best * share},0.5,12,{aadt}" for i, (share, aadt) in enumerate(ROADS)]
        header = f"id,family,{scale},length_mi,width_ft,aadt"
        (tmp_path / "roads.csv").write_text("\n".join([header, *rows]))
        (tmp_path / "study.toml").write_text(STUDY.format(scale=scale, keys=keys))
        return tmp_path / "study.toml"

    return write


ROADS = [(1, 2000), (0.8, 8000), (0.6, 2000)]


def chains(study):
    return [family.chain for family in paveplan.load_study(study).problem.families]


@pytest.mark.parametrize("design", ["printed", "layers"])
def test_the_family_follows_the_model(write_study, thesis, design):
    (chain,) = chains(write_study(f'design = "{design}"'))
    path = chain.forecast(chain.distribution(5), 40)
    mean = path @ chain.states
    sd = np.sqrt(np.maximum(path @ chain.states**2 - mean**2, 0))
    # The model is the thesis's normal variable, sampled and held to the scale.
    years, draws = thesis.years.filter(design=design), np.random.default_rng(0).normal(size=50_000)
    spread = np.outer(np.sqrt(years["psi_variance"].to_numpy()), draws)
    model = np.clip(years["psi"].to_numpy()[:, None] + spread, 0, 5)
    assert mean[1:21] == pytest.approx(model.mean(axis=1)[1:], abs=0.02 * 5)
    assert sd[1:11] == pytest.approx(model.std(axis=1)[1:11], abs=0.06)
    # Later the normal's upper tail grows back, and the family's must not.
    assert sd[11:21] == pytest.approx(model.std(axis=1)[11:], abs=0.3)
    assert chain.states.min() >= 0
    assert (np.diff(np.cumsum(path, axis=1), axis=0) <= 1e-12).all()


def test_busier_sections_wear_faster(write_study):
    study = paveplan.load_study(write_study('design = "printed"\nloads_per_vehicle = 0.1'))
    families = [study.problem.families[index] for index in study.problem.sections.family]
    after = [f.chain.forecast(f.chain.distribution(5), 5)[-1] @ f.chain.states for f in families]
    assert after[1] < after[0] == after[2]


@pytest.mark.parametrize("scale", ["psi", "pci"])
def test_a_study_plans_end_to_end(write_study, tmp_path, scale):
    study, out = write_study('design = "printed"\nloads_per_day = 300', scale), tmp_path / "out"
    for command in (["plan", str(study)], ["section", str(study), "1"]):
        run = CliRunner().invoke(app, [*command, "--out", str(out)])
        assert run.exit_code == 0, run.output
    summary = json.loads((out / "summary.json").read_text())
    assert summary["jobs"] > 0
    assert 0 < summary["benefit"] <= summary["bound"]
    assert json.loads((out / "section.json").read_text())["sequence"]


def test_a_wrong_design_is_refused_by_name(write_study):
    with pytest.raises(paveplan.InputError, match=r'model\.design: .*Write "printed"'):
        paveplan.load_study(write_study('design = "printd"'))
