import pytest

import paveplan
from tests.paveplan.cli.conftest import (
    here,  # noqa: F401
    run,  # noqa: F401
)


@pytest.fixture(scope="session")
def hamlet(cases):
    return paveplan.load_study(cases / "hamlet" / "study.toml")


@pytest.fixture(scope="session")
def arterial(hamlet):
    return paveplan.section(hamlet, "S000001")
