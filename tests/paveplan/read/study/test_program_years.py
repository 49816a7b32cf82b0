import pytest

import paveplan


@pytest.mark.parametrize(
    ("keys", "program_years", "is_noted"),
    [
        ({}, 5, False),
        ({"years": 3}, 3, False),
        ({"program_years": 2}, 2, False),
        ({"program_years": 12}, 8, True),
    ],
)
def test_the_program_is_five_years_unless_given(cases, keys, program_years, is_noted):
    study = paveplan.load_study(cases / "hamlet" / "study.toml", **keys)
    assert study.problem.program_years == program_years
    assert any("was cut to the plan's 8 years" in note for note in study.notes) == is_noted
