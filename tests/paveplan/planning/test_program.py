"""The program, the headline and the short summary, against the hand-written made_up.py."""

import textwrap
from dataclasses import replace

import openpyxl
import pytest

from deterioration.scale import IRI_US, PASER
from paveplan.planning.headline import headline, rest_of_answer, survey_sentences
from paveplan.planning.program import short_horizon_warnings, worst_sections
from paveplan.planning.report import answer, tables
from paveplan.planning.short_summary import summary_lines
from paveplan.planning.workbook import write_workbook
from scenarios.study import RoutineNote
from tests.paveplan.planning.made_up import made_up, with_problem, with_table


def with_program(years):
    return with_problem(made_up(), program_years=years)


@pytest.mark.parametrize(
    ("mean", "poor", "words"),
    [
        (60.0, 0.4, "(100 is best), but the poor share rises from 25% to 40%."),
        (60.0, 0.1, "(100 is best), and the poor share falls from 25% to 10%."),
        (40.0, 0.1, "(100 is best), but the poor share falls from 25% to 10%."),
        (40.0, 0.4, "(100 is best), and the poor share rises from 25% to 40%."),
    ],
)
def test_the_poor_share_stands_beside_the_mean(mean, poor, words):
    result = with_table(made_up(), "years", mean_condition=[mean] * 3, share_poor=[poor] * 3)
    assert headline(result)[0].endswith(words)


def test_the_headline_is_the_programs_and_the_outlook_follows():
    result = with_table(with_program(1), "years", share_poor=[0.25, 0.3, 0.5])
    assert "to 53.8 in 2030" in headline(result)[0]
    assert "to 74.8 in 2032, but the poor share rises from 25% to 50%" in rest_of_answer(result)[0]
    assert (
        "the program spends $2.00k of the $40.0k budgeted on 1 of the network's 3"
        in answer.work(result)
    )


def test_the_worst_sections_that_get_nothing_are_counted():
    # The first has a job in the first year, the second only in the second, and the third none.
    result = with_table(with_program(1), "sections", condition_now=[25.4, 10.0, 3.0])
    assert rest_of_answer(result)[1] == (
        "2 of the 3 worst sections (25 or worse today) get no work in the program; "
        "1 of them will still have had none by 2032."
    )
    assert len(rest_of_answer(with_program(1))) == 1
    result = with_table(result, "sections", condition_now=[25.4, 60.0, 3.0])
    assert rest_of_answer(result)[1].endswith("gets no work in the program, nor by 2032.")


@pytest.mark.parametrize(
    ("scale", "ratings", "level"), [(PASER, [3.6, 3.4, 1.0], 3), (IRI_US, [200, 260, 400], 253)]
)
def test_the_worst_on_other_scales(scale, ratings, level):
    result = with_table(with_problem(made_up(), scale=scale), "sections", condition_now=ratings)
    assert worst_sections(result) == (level, 2, 1, 1)


def test_the_survey_is_quoted_where_the_model_differs():
    result = made_up()
    assert survey_sentences(result) == []
    rated = {"mean_condition": 55.0, "share_good": 0.5, "share_fair": 0.4, "share_poor": 0.1}
    record = replace(result.study.inventory, surveyed=rated)
    result = replace(result, study=replace(result.study, inventory=record))
    assert "was 55.0, with 10% poor. Today's 52.5, with 25% poor" in survey_sentences(result)[0]
    assert "10% as surveyed" in answer.tiles(result)[1].comparisons
    assert any(line.split()[:2] == ["Surveyed", "55.0"] for line in summary_lines(result))


@pytest.mark.parametrize(("years", "is_warned"), [(3, True), (7, True), (8, False)])
def test_a_short_outlook_is_warned_of(years, is_warned):
    result = with_problem(made_up(), budget=[4e4] * years)
    warnings = short_horizon_warnings(result)
    assert ["--years 8 --program-years 3" in each for each in warnings] == [True] * is_warned
    assert short_horizon_warnings(replace(result, stopped="evaluated")) == []


def test_the_report_and_the_workbook_lead_with_the_program(tmp_path):
    program, by_treatment, outlook, *_ = tables.plan_tables(with_program(2))
    assert [row[0] for row in program.rows] == ["2030", "2031"]
    assert [row[:3] for row in by_treatment.rows][0] == ["overlay", "1", "$40.0k"]  # noqa: RUF015
    assert (outlook.title, len(outlook.rows)) == ("The outlook, 2032", 1)
    write_workbook(with_program(2), tmp_path / "plan.xlsx")
    cells = [cell.value for cell in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"]["A"]]
    order = ["The program, 2030–2031", 2030, 2031, "The outlook, 2032", 2032]
    assert [cell for cell in cells if cell in order] == order


def test_warnings_are_whole_and_routine_notes_wait_for_verbose():
    result = made_up()
    warning = "Warning: the widths may be in metres. Give their unit."
    notes = (RoutineNote("Classes were read."), *(f"Note {n}00. Its remedy." for n in range(8)))
    record = replace(result.study.inventory, warnings=(warning,))
    result = replace(result, study=replace(result.study, inventory=record, notes=notes))
    short, full = ("\n".join(summary_lines(result, verbose=each)) for each in (False, True))
    assert short.index("With a budget") < short.index(warning) < short.index("Surveyed")
    assert "Note: Note 500.\nAnd 2 more notes." in short
    assert "Classes were read" not in short
    assert all(text in full for text in (warning, *notes, "Condition is column PCI."))


def test_a_plan_of_twenty_years_fits_a_screen(run):
    printed = run("plan hamlet/study.toml --years 20 --gap 20%").stdout
    assert printed.startswith("With a budget of")
    assert sum(len(textwrap.wrap(line, 100)) or 1 for line in printed.splitlines()) <= 30
