"""The files of `paveplan needs`: those of its plan, and needs.json."""

from pathlib import Path
from typing import Any

from paveplan.analyses.needs.result import NeedsResult, headline
from paveplan.base.paths import AnyPath
from paveplan.planning import api
from paveplan.write.json_files import write_json
from paveplan.write.staging import check_folder, staged
from paveplan.write.writing import write_outputs

FORMAT = 1
NEEDS = "needs.json"
_YEAR_COLUMNS = ("year", "spend", "mean_condition", "share_poor")


@write_outputs.register
def write_needs(result: NeedsResult, folder: AnyPath) -> dict[str, Path]:
    check_folder(Path(folder), [NEEDS])
    with staged(Path(folder)) as stage:
        write_json(_document(result), stage / NEEDS)
        files = api.write_outputs(result.plan, folder)
    return files | {NEEDS: Path(folder) / NEEDS}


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
        "unlimited": {
            "spend": years["spend"].sum(),
            "benefit": result.unlimited.benefit,
            "years": years.select(_YEAR_COLUMNS).to_dicts(),
        },
    }
