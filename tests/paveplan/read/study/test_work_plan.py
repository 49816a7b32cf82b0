"""A work plan that went through a spreadsheet holds the same jobs."""

import numpy as np
import pytest

import paveplan
from paveplan.planning.load import load_work_plan
from tests.paveplan.read.roads import delimited, workbook

HEADER = ["section_id", "year", "treatment"]
JOBS = [["007", 2026, "chip_seal"], ["=A1", 2028, "patch"]]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "roads.csv"
    ids = ["007", "=A1", "01", "1.0", "123000000000"]
    path.write_text("id,area_sy,pci\n" + "".join(f"{name},900,60\n" for name in ids))
    return paveplan.load_study(path, budget=1e6, years=3, start_year=2026)


@pytest.mark.parametrize(
    "content",
    [
        delimited([HEADER, *JOBS]),
        "Section ID;Year;Treatment\n7;2.026;Chip Seal\n'=A1;2028,0;PATCH\n;;\n".encode("utf-16"),
        workbook(
            **{
                "Summary": [["a", "b"], [1, 2]],
                "Work plan": [HEADER, [7, 2026, "chip_seal"], ["'=A1", 2028, "patch"]],
            }
        ),
    ],
    ids=["as written", "through excel", "as a workbook"],
)
def test_the_same_jobs(study, saved, content):
    (_, schedule, _), problem = load_work_plan(saved(content), study), study.problem
    jobs = [
        [problem.sections.ids[at], 2026 + year, problem.treatments[schedule[at, year]].name]
        for at, year in np.argwhere(schedule >= 0)
    ]
    assert jobs == JOBS


def test_every_fault_is_listed_with_its_row(study, saved):
    faulty = {
        "already has a job in 2026, in row 2": ["7", 2026, "patch"],
        "1 could be any of 01, 1.0": ["1", 2026, "patch"],
        "Excel has rounded this id": ["1.23E+11", 2026, "patch"],
        "Give a year from 2026 to 2028": ["01", 2029, "patch"],
        "The nearest is chip_seal": ["01", 2027, "chipseel"],
    }
    with pytest.raises(paveplan.InputError) as raised:
        load_work_plan(saved(delimited([HEADER, JOBS[0], *faulty.values()])), study)
    for row, (fault, words) in enumerate(zip(raised.value.faults, faulty, strict=True), 3):
        assert f"row {row}" in fault.place
        assert words in str(fault)
