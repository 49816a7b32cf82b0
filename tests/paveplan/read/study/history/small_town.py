"""A study whose forecasts can be worked by hand: every section loses exactly 10 a year."""

import numpy as np

from optimizer.graph.starts import start_of

_FALLS = np.eye(11, k=1)
_FALLS[-1, -1] = 1
MODEL = f"""
start_year = 2030
years = 3
[families.all]
states = {list(range(100, -1, -10))}
transitions = {_FALLS.tolist()}
[treatments.chip_seal]
cost = 2
condition = [50, 80]
gain = 10
wait_years = 3
[treatments.mill_overlay]
cost = 20
condition = [20, 60]
resets_to = 100
wait_years = 5
"""
ROADS = """\
id,pci,area_sqyd,survey_date
A,90,1000,2028-06-15
B,70,1000,2028-06-15
C,50,1000,2028-06-15
007,40,1000,2028-06-15
E,,1000,
"""


def standing(study):
    """By id: today's condition, the first year with no wait, and the repairs since a reset."""
    starts = {
        name: start_of(study.problem, row) for row, name in enumerate(study.problem.sections.ids)
    }
    return {
        name: (round(one.distribution @ one.cohort.states, 6), 2030 + one.free_year, one.repairs)
        for name, one in starts.items()
    }


UNTOUCHED = {"A": (70, 2030, 0), "B": (50, 2030, 0), "C": (30, 2030, 0), "007": (20, 2030, 0)}


def said(study):
    return " ".join([*study.notes, *study.inventory.warnings])
