"""An agency's own table of resurfacing decisions."""

import polars as pl

from deterioration.arrays import Bools, Floats
from deterioration.texas.discriminants import TEXAS_DISCRIMINANTS
from deterioration.texas.equations import PSI
from paveplan.read.cases.life.cells import Cells, rows_of

_ANSWERS = dict.fromkeys(("yes", "y", "true", "1"), "yes") | dict.fromkeys(
    ("no", "n", "false", "0"), "no"
)


def read_decisions(cells: Cells) -> tuple[pl.Series, Bools, dict[str, Floats]]:
    """Each row's pavement type, whether it was resurfaced, and its ratings by name."""
    pavements = cells.pavements("every decision")
    resurfaced = (cells.words("resurfaced", _ANSWERS, "every decision") == "yes").to_numpy()
    users: dict[str, list[str]] = {}
    for pavement, function in TEXAS_DISCRIMINANTS.items():
        for name in function.variables:
            users.setdefault(name, []).append(pavement)
    ratings = {
        name: cells.numbers(name, (0, 5 if name == PSI else 3), *rows_of(pavements, needing))
        for name, needing in users.items()
    }
    cells.faults.raise_any()
    return pavements, resurfaced, ratings
