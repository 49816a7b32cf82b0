import pytest

from paveplan.read.study.load import load_study
from tests.paths import ROOT

CASES = ROOT / "tests" / "cases"


@pytest.fixture(scope="session")
def hamlet():
    return load_study(CASES / "hamlet" / "study.toml")


@pytest.fixture(scope="session")
def town():
    return load_study(CASES / "town" / "study.toml")
