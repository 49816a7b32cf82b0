"""The comparisons let additions pass and catch what would break a user. The cases are made up."""

import pytest

from tests.release import compare

STUDY, GAP = ["study", "POSITIONAL_OR_KEYWORD", "required"], ["gap", "KEYWORD_ONLY", "0.001"]
JOBS = ["section_id", "savings_cost_ratio", "street"]


def plan(*columns):
    return {"work_plan.csv": {"<columns>": list(columns)}}


def usage(flags, *required):
    return {"flags": flags, "arguments": [{"required": r, "repeats": False} for r in required]}


@pytest.mark.parametrize(
    ("changes", "old", "allowed", "refused"),
    [
        (
            compare.signature_changes,
            [STUDY, GAP],
            [STUDY, ["seed", "KEYWORD_ONLY", "0"], GAP],
            [
                [STUDY],
                [STUDY, [*GAP[:2], "0.01"]],
                [STUDY, GAP, ["seed", "KEYWORD_ONLY", "required"]],
                [["seed", STUDY[1], "0"], STUDY, GAP],
            ],
        ),
        (
            compare.shape_changes,
            plan(*JOBS),
            plan(*JOBS[:2], "zone", "street"),
            [{}, plan(*JOBS[:2]), plan(*JOBS[::-1]), plan("zone", *JOBS)],
        ),
        (
            compare.shape_changes,
            {"years": [{"spend": "number"}]},
            {"years": [{"zones": "number", "spend": "number"}]},
            [{"years": [{}]}, {"years": [None]}, {"years": [{"spend": "text"}]}],
        ),
        (
            compare.usage_changes,
            usage({"--gap": "value, default 0.1"}, True),
            usage({"--gap": "value, default 0.1", "--new": "switch"}, False, False),
            [
                usage({}, True),
                usage({"--gap": "value, default 0.15"}, True),
                usage({"--gap": "value, default 0.1"}),
                usage({"--gap": "value, default 0.1"}, True, True),
            ],
        ),
        (
            compare.figure_changes,
            {"spend": [100.0]},
            {"spend": [100.00000001], "new": 1},
            [{}, {"spend": [100.01]}, {"spend": []}, {"spend": [float("nan")]}],
        ),
        (compare.optimum_changes, [99, 100], [99.5, 99.5], [[101, 102], [98, 98.5], [90, 100]]),
    ],
)
def test_only_additions_pass(changes, old, allowed, refused):
    assert changes(old, old) == changes(old, allowed) == []
    assert [new for new in refused if not changes(old, new)] == []
