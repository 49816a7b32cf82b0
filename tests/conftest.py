import shutil
from pathlib import Path

import pytest
from hypothesis import settings

import paveplan
from paveplan.read.cases.structure.read import example_path, read_case

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def cases():
    return Path(__file__).parent / "cases"


@pytest.fixture(scope="session")
def real_data():
    if not SHARED_DATA.is_dir():
        pytest.skip("the agencies' files are not beside this checkout, in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="module")
def browser():
    """For one module at a time, as Playwright holds the thread's event loop while it is open."""
    program = shutil.which("chromium")
    if program is None:
        pytest.skip("there is no chromium on PATH to open the report in")
    sync_api = pytest.importorskip("playwright.sync_api")
    with sync_api.sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def thesis():
    return paveplan.structure(example="thesis")


@pytest.fixture(scope="session")
def thesis_case():
    return read_case(example_path("thesis"))
