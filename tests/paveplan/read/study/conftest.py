import pytest

from deterioration.errors import InputError
from paveplan.read.study.load import load_study

ROADS = """\
id,class,surface,pci,length_ft,width_ft,aadt,thickness_in
A,Local,Asphalt,92,500,30,250,4
B,Local,Asphalt,74,600,30,500,4
C,Local,Asphalt,58,700,30,1000,2
D,Local,Asphalt,33,400,30,1000,
"""


@pytest.fixture
def write(tmp_path):
    """Write a study. Its line 1 is the budget, and the given text starts on line 2."""

    def write(text="", roads=ROADS, budget='"40k"'):
        (tmp_path / "roads.csv").write_text(roads, encoding="utf-8")
        path = tmp_path / "study.toml"
        study = f'budget = {budget}\n{text}\n[inventory]\nfile = "roads.csv"\n'
        path.write_text(study, encoding="utf-8")
        return path

    return write


@pytest.fixture
def load(write):
    def load(text="", roads=ROADS, budget='"40k"', **overrides):
        return load_study(write(text, roads, budget), **overrides)

    return load


@pytest.fixture
def faults(load):
    def faults(*args, **overrides):
        with pytest.raises(InputError) as caught:
            load(*args, **overrides)
        return [str(fault) for fault in caught.value.faults]

    return faults
