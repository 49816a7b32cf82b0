import pytest

from deterioration.errors import InputError
from paveplan.planning.load import load_study
from tests.paveplan.read.study.history.small_town import MODEL, ROADS


@pytest.fixture
def town(write, tmp_path):
    """Load the small town with more keys. `files` are written beside it, as NAME.csv."""

    def town(keys="", roads=ROADS, top="", overrides=None, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return load_study(write(top + MODEL + keys, roads), **overrides or {})

    return town


@pytest.fixture
def refused(town):
    def refused(*args, **files):
        with pytest.raises(InputError) as caught:
            town(*args, **files)
        return "\n".join(map(str, caught.value.faults))

    return refused
