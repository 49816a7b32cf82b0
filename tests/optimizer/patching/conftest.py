import pytest

from optimizer.patching.model import PatchingProblem


@pytest.fixture(scope="session")
def problem(thesis_case):
    case = thesis_case
    wear = case.designs["printed"].wear
    return PatchingProblem(wear, case.serviceability, case.loads_per_day, case.maintenance.terms)
