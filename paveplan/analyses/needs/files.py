"""The files of `paveplan needs`: those of its plan, and needs.json."""

from pathlib import Path
from typing import Any

from paveplan.analyses.needs.result import NeedsResult
from paveplan.analyses.needs.text import headline
from paveplan.base.paths import AnyPath
from paveplan.planning.folder import write_folder

FORMAT = 1
NEEDS = "needs.json"
_YEAR_COLUMNS = ("year", "spend", "mean_condition", "share_poor")


def write(result: NeedsResult, folder: AnyPath) -> dict[str, Path]:
    return write_folder(result.plan, folder, beside={NEEDS: _document(result)})


def _document(result: NeedsResult) -> dict[str, Any]:
    years = result.unlimited.years
    return {
        "format": FORMAT,
        "answer": f"{headline(result)}.",
        "targets": result.targets,
        "budget": result.budget,
        "least_possible": result.least_possible,
        "within": result.within,
        "proven": result.proven,
        "side_effects": result.side_effects.to_dicts(),
        "unlimited": {
            "spend": years["spend"].sum(),
            "benefit": result.unlimited.benefit,
            "years": years.select(_YEAR_COLUMNS).to_dicts(),
        },
    }
