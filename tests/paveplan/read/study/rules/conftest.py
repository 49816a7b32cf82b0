import pytest

from deterioration.errors import InputError
from paveplan.read.study.load import load_study

# Generated. Main St runs A1, A2, A3 and Oak St runs B1, B2, B3.
ROADS = """\
id,street,from_street,to_street,class,district,pci,length_ft,width_ft,aadt,contract,moratorium_ends
A1,Main St,1st Av,2nd Av,Arterial,North,55,300,30,9000,P1,
A2,MAIN ST,2nd Av,3rd Av,Arterial,north ,58,300,30,9000,p1,
A3,Main St,3rd Av,END,Major,South,80,300,30,7000,,2028-06-30
B1,Oak St,END,2nd Av,Residential,North,72,300,30,400,P2,
B2,Oak St,2nd Av,3rd Av,Local,South,66,300,30,400,P2,2020
B3,Oak St,4th Av,END,Local,South,68,300,30,400,,
"""
REST = """
[inventory]
file = "roads.csv"

[families.arterial_asphalt]
yearly_loss = 4

[families.local_asphalt]
yearly_loss = 3

[treatments.seal]
cost = 4
condition = [60, 85]
gain = 8
wait_years = 2

[treatments.overlay]
cost = 25
condition = [20, 70]
resets_to = 95
wait_years = 4
"""


@pytest.fixture
def write(tmp_path):
    """Write a study of 2027 to 2032. The given text starts on line 4."""

    def write(text="", roads=ROADS, budget='budget = "60k"'):
        (tmp_path / "roads.csv").write_text(roads, encoding="utf-8")
        path = tmp_path / "study.toml"
        path.write_text(f"start_year = 2027\nyears = 6\n{budget}\n{text}\n{REST}", encoding="utf-8")
        return path

    return write


@pytest.fixture
def load(write):
    def load(text="", roads=ROADS, head='budget = "60k"', **overrides):
        return load_study(write(text, roads, head), **overrides)

    return load


@pytest.fixture
def faults(load):
    def faults(*arguments, **overrides):
        with pytest.raises(InputError) as caught:
            load(*arguments, **overrides)
        return [str(fault) for fault in caught.value.faults]

    return faults
