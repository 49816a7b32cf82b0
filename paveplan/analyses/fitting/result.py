"""The result of `curve`, `survival` and `duration`, and its files."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl
import polars.selectors as cs
from markupsafe import Markup

from deterioration.errors import refuse
from paveplan.base.paths import AnyPath
from paveplan.write import toml_text
from paveplan.write.csv_files import write_csv
from paveplan.write.json_files import write_json
from paveplan.write.pages import Table, render_page
from paveplan.write.staging import staged
from paveplan.write.writing import write_outputs

FORMAT = 1
FAMILIES_FILE = "families.toml"
# These tables are long, and so are only written as CSV.
_NOT_IN_JSON = ("points", "sections")
_TABLE_NAMES = ("fits", "coefficients", "life", "equivalence", *_NOT_IN_JSON)


@dataclass(frozen=True)
class Page:
    """What a person is shown. The terminal has the headline and the tables."""

    headline: str
    tables: Sequence[Table]
    charts: Sequence[Markup] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Fitted:
    """`tables` are the CSV files by name, and `families` each family's `model` table in a study."""

    command: str
    tables: Mapping[str, pl.DataFrame]
    page: Page = field(repr=False)
    families: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    figures: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    source: Path | None = field(default=None, repr=False)


@write_outputs.register
def _write_fitted(result: Fitted, folder: AnyPath) -> dict[str, Path]:
    folder, command = Path(folder), result.command
    csvs = {f"{command}_{name}.csv": table for name, table in result.tables.items()}
    names = [f"{command}.html", f"{command}.json", *csvs, *[FAMILIES_FILE] * bool(result.families)]
    if clash := next((name for name in names if _is_source(folder / name, result)), None):
        raise refuse(str(folder / clash), "this is the run's own input", "Name another --out")
    stale = [
        name for name in _earlier_csvs(folder, command) if not _is_source(folder / name, result)
    ]
    with staged(folder, stale) as stage:
        page = render_page(__package__, "fitted.html", title=f"paveplan {command}", result=result)
        (stage / names[0]).write_bytes(page)
        write_json(_document(result, names), stage / names[1])
        for name, table in csvs.items():
            write_csv(_with_significant_figures(table), stage / name)
        if result.families:
            (stage / FAMILIES_FILE).write_text(_families_text(result), encoding="utf-8")
    return {name: folder / name for name in names}


def _is_source(path: Path, result: Fitted) -> bool:
    source = result.source
    return source is not None and path.exists() and source.exists() and path.samefile(source)


def _earlier_csvs(folder: Path, command: str) -> list[str]:
    """The tables of the last run. Its families stay, as a study may name them."""
    try:
        listed = json.loads((folder / f"{command}.json").read_bytes())["files"]
        return [name for table in _TABLE_NAMES if (name := f"{command}_{table}.csv") in listed]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _document(result: Fitted, files: list[str]) -> dict[str, Any]:
    tables = {name: t.to_dicts() for name, t in result.tables.items() if name not in _NOT_IN_JSON}
    remarks = {"warnings": result.warnings, "notes": result.notes, "files": files}
    return {"format": FORMAT, **result.figures, **tables, **remarks}


def _with_significant_figures(table: pl.DataFrame) -> pl.DataFrame:
    """Fixed decimals would turn a hazard per axle, or a coefficient of traffic, into 0."""
    return table.with_columns(cs.float().round_sig_figs(8).cast(pl.String))


def _families_text(result: Fitted) -> str:
    lines = toml_text.comment(f"Written by paveplan {result.command}. {result.page.headline}")
    lines += toml_text.comment(f'A study takes these with families_file = "{FAMILIES_FILE}".')
    lines += toml_text.entry("format", FORMAT)
    for family, model in result.families.items():
        lines += toml_text.heading("families", family, "model")
        for key, value in model.items():
            lines += toml_text.entry(key, value)
    return "\n".join(lines) + "\n"
