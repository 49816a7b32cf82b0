import pytest

from tests.deterioration.surveys.generated import known_chain, surveys


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """Save a table in the working folder, and give its name."""
    monkeypatch.chdir(tmp_path)

    def saved(table, name="surveys.csv"):
        table.write_csv(tmp_path / name)
        return name

    return saved


@pytest.fixture(scope="session")
def small():
    """300 sections, rated in 2005, 2007 and 2009."""
    return surveys(known_chain(), 300, gaps=(2,), rounds=3)
