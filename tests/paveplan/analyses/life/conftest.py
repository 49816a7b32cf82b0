from tests.deterioration.texas.conftest import sample, saved, texas, texas_file  # noqa: F401
