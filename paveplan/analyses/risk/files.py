"""The files of `paveplan risk`, with those of the plan if it made one."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from deterioration.errors import refuse
from paveplan.analyses.risk.page import risk_page
from paveplan.analyses.risk.result import RiskResult
from paveplan.base.paths import AnyPath
from paveplan.write.csv_files import write_csv
from paveplan.write.json_files import write_json
from paveplan.write.staging import check_folder, staged
from paveplan.write.writing import write_outputs

FORMAT = 1
FILES = ("risk.html", "risk.json", "risk.csv")


@write_outputs.register
def write_risk(result: RiskResult, folder: AnyPath) -> dict[str, Path]:
    paths = {name: Path(folder) / name for name in FILES}
    for path in paths.values():
        if path.resolve() in result._inputs:
            raise refuse(str(path), "this input would be replaced", "Name another folder (--out)")
    check_folder(Path(folder), FILES)
    with staged(Path(folder)) as stage:
        (stage / "risk.html").write_bytes(risk_page(result))
        write_json(_document(result), stage / "risk.json")
        write_csv(result.years, stage / "risk.csv")
        return paths | (write_outputs(result.plan, folder) if result.plan else {})


def _document(result: RiskResult) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "runs": result.runs,
        "seed": result.seed,
        "chance_of_missing": result.chance_of_missing,
        "targets": result.targets.to_dicts(),
        "years": result.years.to_dicts(),
        "breaches": [asdict(breach) for breach in result.breaches],
    }
