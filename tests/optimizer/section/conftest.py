import pytest

import paveplan


@pytest.fixture(scope="session")
def arterial(hamlet):
    return paveplan.section(hamlet, "S000001")
