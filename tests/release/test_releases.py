"""Every recorded release still holds. Expected values come from running that release itself."""

import pytest

import paveplan
from tests.release import compare, observe
from tests.release.releases import RELEASES, run_to


def for_each(topic):
    cases = [
        pytest.param(release, name, recorded, id=f"{release.folder.name}-{name or 'paveplan'}")
        for release in RELEASES
        for name, recorded in release.recorded(topic).items()
    ]
    assert cases, f"no release has recorded its {topic}"
    return pytest.mark.parametrize(("release", "name", "recorded"), cases, indirect=["release"])


@pytest.fixture(scope="module")
def copies():
    return {}


@pytest.fixture
def release(request, copies, tmp_path_factory, monkeypatch):
    """The release, with a copy of its stored files as the current folder."""
    release = request.param
    if release not in copies:
        copies[release] = release.copy_files(tmp_path_factory.mktemp("release"))
    monkeypatch.chdir(copies[release])
    return release


@for_each("names")
def test_name_keeps_its_signature(release, name, recorded):
    assert name in paveplan.__all__
    if isinstance(getattr(paveplan, name), type):
        assert set(recorded) <= set(observe.signature(name))
    else:
        assert compare.signature_changes(recorded, observe.signature(name)) == []


@for_each("results")
def test_result_keeps_its_attributes(release, name, recorded, tmp_path):
    assert compare.shape_changes(recorded, observe.result(release, name, tmp_path)) == []


@for_each("commands")
def test_command_keeps_its_arguments_and_flags(release, name, recorded):
    assert compare.usage_changes(recorded, observe.usage(name)) == []


@for_each("runs")
def test_command_keeps_its_files_and_figures(release, name, recorded, tmp_path):
    case, runs = release.cases["runs"][name], release.recorded("runs")
    run_to(tmp_path, case["line"])
    shapes = {
        file: runs[shape[0]]["files"][shape[1]] if isinstance(shape, list) else shape
        for file, shape in recorded["files"].items()
    }
    assert compare.shape_changes(shapes, observe.output_shapes(tmp_path)) == []
    figures = observe.output_figures(tmp_path, case)
    tolerance = case.get("tolerance", compare.FILE_TOLERANCE)
    assert compare.figure_changes(recorded["figures"], figures, tolerance) == []
    optima, gap = observe.output_optima(tmp_path, case), case.get("gap", compare.DEFAULT_GAP)
    for scenario, optimum in recorded["optima"].items():
        assert compare.optimum_changes(optimum, optima[scenario], gap) == [], scenario


@for_each("studies")
def test_study_keeps_its_figures(release, name, recorded):
    study = paveplan.load_study(name)
    evaluation = observe.evaluation(study, observe.plan_of(name))
    assert compare.figure_changes(recorded["evaluation"], evaluation) == []
    best = paveplan.plan(study, jobs=1, rule_costs=False)
    assert compare.optimum_changes(recorded["optimum"], [best.benefit, best.bound]) == []
