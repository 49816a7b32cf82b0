from tests.deterioration.texas.conftest import saved, texas, texas_file  # noqa: F401
from tests.paveplan.analyses.fitting.conftest import here  # noqa: F401
from tests.paveplan.analyses.rut.conftest import run  # noqa: F401
