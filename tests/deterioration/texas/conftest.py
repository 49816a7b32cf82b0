import polars as pl
import pytest

import paveplan


@pytest.fixture(scope="session")
def texas_file(cases):
    return cases / "texas_sections.csv"


@pytest.fixture(scope="session")
def texas(texas_file):
    return pl.read_csv(texas_file)


@pytest.fixture(scope="session")
def sample(texas_file):
    """The three sections at the report's prices."""
    return paveplan.life(texas_file, prices="report")


@pytest.fixture
def saved(tmp_path):
    def save(table, name="sections.csv"):
        table.write_csv(tmp_path / name)
        return tmp_path / name

    return save


@pytest.fixture
def changed(texas, saved):
    """The result for the three sections with some columns replaced."""

    def run(**columns):
        cells = {name: pl.lit(value) for name, value in columns.items()}
        return paveplan.life(saved(texas.with_columns(**cells)), prices="report")

    return run
