import pytest

from tests.command_line import output_of
from tests.deterioration.surveys.conftest import saved, small  # noqa: F401


@pytest.fixture
def run(saved):  # noqa: F811
    return output_of
