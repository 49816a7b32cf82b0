"""Reading an inventory: recognise its columns, then account for every row."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from deterioration.arrays import Floats
from deterioration.errors import Fault, InputError, refuse
from deterioration.scale import SCALE_NAMES, Scale, named_scale
from paveplan.base.faults import Unsettled, setting, shown, suggestion
from paveplan.read.inventory import columns, condition, rows, size
from paveplan.read.inventory.ids import read_ids, set_aside_repeats
from paveplan.read.inventory.model import Inventory, InventoryOptions
from paveplan.read.inventory.reading import Reading
from paveplan.read.inventory.size_doubts import doubt_size_units, point_out_odd_areas
from paveplan.read.inventory.size_units import settle_size_units, system_of
from paveplan.read.tables import Table, read_table
from scenarios.study import SET_ASIDE, InventoryRecord, Units

_TEXT_ROLES = ("class", "surface", "family", "district", "street")
_NO_OPTIONS = InventoryOptions()


def read_inventory(
    path: Path,
    options: InventoryOptions = _NO_OPTIONS,
    *,
    scale: Scale | str | None = None,
    units: Units | None = None,
    start_year: int,
    guess: bool = False,
    prepare: Callable[[Table, InventoryOptions, int], Table] | None = None,
) -> Inventory:
    """The sections in a file, with the record of how it was read.

    Without a `scale` or `units`, they are recognised from the columns. An ambiguity is an
    InputError, unless `guess` is set: then the likeliest reading is taken, and recorded.
    `prepare` may add columns to the table before it is interpreted.
    """
    if isinstance(scale, str) and scale not in SCALE_NAMES:
        raise refuse("scale", f"{shown(scale)} is not a scale", suggestion(scale, SCALE_NAMES))
    guesses: dict[str, str] = {}
    while True:
        try:
            table = _table(path, options)
            table = prepare(table, options, start_year) if prepare else table
            reading = Reading(table, options, understood=list(guesses.values()))
            return _interpret(reading, scale, units, start_year)
        except InputError as error:
            asked = {f.key: f for f in error.faults if isinstance(f, Unsettled)}
            settled = [
                fault
                for key, fault in asked.items()
                if guess and key not in guesses and not (key == "scale" and scale)
            ]
            if not settled:
                raise
        for fault in settled:
            guesses[fault.key] = (
                f'Guess: {fault.key} = "{fault.guess}" ({fault.place}: {fault.problem}).'
            )
            if fault.key == "scale":
                scale = fault.guess
            else:
                options = _with_option(options, fault.key, fault.guess)


def _with_option(options: InventoryOptions, key: str, value: str) -> InventoryOptions:
    option, _, role = key.partition(".")
    change: dict[str, Any] = {option: {**getattr(options, option), role: value} if role else value}
    return replace(options, **change)


def _table(path: Path, options: InventoryOptions) -> Table:
    table = read_table(
        path,
        sheet=options.sheet,
        layer=options.layer,
        encoding=options.encoding,
        decimal=options.decimal,
        crs=options.crs,
    )
    if not len(table):
        remedy = "Give a row of column names, and under it one row for each section"
        raise refuse(table.place(), "there are no sections", remedy)
    return table


def _interpret(
    reading: Reading, scale: Scale | str | None, units: Units | None, start_year: int
) -> Inventory:
    reading.understood.extend(reading.table.notes)
    columns.take_options(reading)
    condition.recognise_condition(reading, scale)
    columns.recognise_columns(reading)
    line_m, polygon_m2 = size.measure_shapes(reading)
    size.check_size_columns(reading, line_m, polygon_m2)
    ratings = reading.numbers("condition")
    if "condition" in reading.columns:
        ratings = condition.read_ratings(reading)
        scale = condition.settle_scale(reading, ratings, scale)
    settle_size_units(reading, units, line_m)
    reading.faults.raise_any()
    columns.point_out_unused(reading)

    units = units or system_of(reading)
    if not isinstance(scale, Scale):
        scale = named_scale(scale or "pci", metric=units == "metric")
    rows.set_aside_uneven(reading)
    ids = read_ids(reading)
    rows.set_aside_subtotals(reading)
    rows.set_aside_unlabelled_total(reading)
    figures = {"condition": condition.usable_ratings(reading, ratings, scale)}
    length, area = size.read_sizes(reading, units, line_m, polygon_m2)
    figures |= {"area": area, "length": length, "aadt": rows.read_traffic(reading)}
    survey_year = rows.read_survey_years(reading, start_year)
    set_aside_repeats(reading, ids, survey_year)
    doubt_size_units(reading)
    reading.faults.raise_any()
    point_out_odd_areas(reading, area)

    record = _record(reading, ids)
    sections = _sections(reading, ids, figures, survey_year)
    return Inventory(sections, scale, units, record, _settled(reading), tuple(reading.assumptions))


def _sections(
    reading: Reading, ids: pl.Series, figures: dict[str, Floats], survey_year: Floats
) -> pl.DataFrame:
    texts = {role: reading.text(role) for role in _TEXT_ROLES}
    frame = pl.DataFrame(
        {"row": reading.table.rows, "id": ids, **figures, **texts, "survey_year": survey_year},
        nan_to_null=True,
    )
    return frame.filter(reading.kept).cast({"survey_year": pl.Int64})


def _record(reading: Reading, ids: pl.Series) -> InventoryRecord:
    table = reading.table
    row_notes = reading.close(ids)
    _refuse_if_mostly_bad(table, row_notes.filter(pl.col("action") == SET_ASIDE))
    labels = [f"{role} is {reading.name(role)}" for role in _TEXT_ROLES if role in reading.columns]
    if labels:
        reading.understood.append(f"Of the other columns, {', '.join(labels)}.")
    # The parts of a joined id stay, so that the plan still joins back to the inventory.
    whole_id = reading.columns.get("id") if ids.equals(reading.text("id")) else None
    others = [column for column in table.cells if column.name != whole_id]
    return InventoryRecord(
        file_name=table.file_name,
        rows_read=len(table),
        columns=pl.DataFrame(others).filter(reading.kept),
        geometry=None if table.geometry is None else table.geometry.filter(reading.kept),
        row_notes=row_notes,
        understood=tuple(dict.fromkeys(reading.understood)),
    )


def _refuse_if_mostly_bad(table: Table, set_aside: pl.DataFrame) -> None:
    if len(set_aside) <= len(table) / 2:
        return
    remedy = (
        "Correct or delete such rows; or, if this is the wrong column, name the right one "
        + setting("columns.ROLE", "NAME")
    )
    kinds = set_aside.group_by("column", "reason", maintain_order=True).agg(
        pl.col("row", "value").first(), pl.len()
    )
    raise InputError(
        Fault(
            table.place(row, column),
            f"{'a blank' if value is None else shown(value)} is set aside ({reason}), as in "
            f"{count:,} of {len(table):,} rows, which leaves too few to plan",
            remedy,
        )
        for column, reason, row, value, count in kinds.sort("len", descending=True).head(5).rows()
    )


def _settled(reading: Reading) -> InventoryOptions:
    options, table = reading.options, reading.table
    left_out = {role: "" for role, name in options.columns.items() if not name}
    return replace(
        options,
        sheet=table.sheet,
        encoding=table.encoding or options.encoding,
        columns=reading.columns | left_out,
        units={role: unit for role, unit in reading.units.items() if role in reading.columns},
    )
