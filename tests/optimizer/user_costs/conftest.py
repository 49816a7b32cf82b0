from tests.deterioration.texas.conftest import changed, sample, saved, texas, texas_file  # noqa: F401
