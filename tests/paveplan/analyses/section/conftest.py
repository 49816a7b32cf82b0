import pytest

import paveplan


@pytest.fixture(scope="session")
def hamlet(cases):
    return paveplan.load_study(cases / "hamlet" / "study.toml")


@pytest.fixture(scope="session")
def arterial(hamlet):
    return paveplan.section(hamlet, "S000001")
