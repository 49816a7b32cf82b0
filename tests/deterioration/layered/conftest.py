from pathlib import Path

import polars as pl
import pytest


@pytest.fixture(scope="session")
def appendix_l():
    return pl.read_csv(Path(__file__).parent / "appendix_l.csv", comment_prefix="#")
