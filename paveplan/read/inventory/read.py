"""Reading an inventory: recognise its columns, then account for every row."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from deterioration.arrays import Floats
from deterioration.errors import Fault, InputError, refuse
from deterioration.scale import SCALE_NAMES, Scale, named_scale
from paveplan.base.faults import Unsettled, listed, setting, shown, suggestion
from paveplan.read.inventory import columns, condition, cross_checks, hpms, rows, size, survey_dates
from paveplan.read.inventory.condition_column import recognise_condition
from paveplan.read.inventory.findings import Question, UnreadInventory
from paveplan.read.inventory.ids import read_ids, replaced_row_ids, take_layer_keys
from paveplan.read.inventory.model import Inventory, InventoryOptions
from paveplan.read.inventory.rating_words import check_direction
from paveplan.read.inventory.reading import Reading
from paveplan.read.inventory.remarks import remark_on_columns
from paveplan.read.inventory.repeats import settle_repeats
from paveplan.read.inventory.row_filter import apply_filter
from paveplan.read.inventory.section_key import recognise_section_key
from paveplan.read.inventory.size_columns import complete_size_columns
from paveplan.read.inventory.size_doubts import doubt_size_units, point_out_odd_areas
from paveplan.read.inventory.size_units import SIZE_ROLES, settle_size_units, system_of
from paveplan.read.inventory.sizes_file import with_sizes
from paveplan.read.tables import Table, read_table
from paveplan.read.tables.names import find_name
from scenarios.study import SET_ASIDE, InventoryRecord, Units

_TEXT_ROLES = ("class", "surface", "family", "district", "street")
_MEASURED_ROLES = (*SIZE_ROLES, "condition", "aadt")
_NO_OPTIONS = InventoryOptions()


def read_inventory(
    path: Path,
    options: InventoryOptions = _NO_OPTIONS,
    *,
    scale: Scale | str | None = None,
    units: Units | None = None,
    start_year: int,
    guess: bool = False,
    keeps_figures: bool = False,
    needs_size: bool = True,
    prepare: Callable[[Table, InventoryOptions, int], Table] | None = None,
) -> Inventory:
    """The sections in a file, with the record of how it was read.

    Without a `scale` or `units`, they are recognised from the columns. An ambiguity is an
    InputError, unless `guess` is set: then the likeliest reading is taken, and recorded.
    `keeps_figures` is for a study of format 1; see Reading. Without `needs_size`, as for a newer
    survey, sizes are neither needed nor read, and the sections' are null.
    `prepare` may add columns to the table before it is interpreted.
    """
    if isinstance(scale, str) and scale not in SCALE_NAMES:
        raise refuse("scale", f"{shown(scale)} is not a scale", suggestion(scale, SCALE_NAMES))
    guesses: dict[str, Unsettled] = {}
    while True:
        reading = None
        try:
            table = replace(_table(path, options), is_lenient=keeps_figures)
            table = prepare(table, options, start_year) if prepare else table
            reading = Reading(table, options, start_year=start_year, keeps_figures=keeps_figures)
            _note_guesses(reading, guesses.values())
            return _interpret(reading, scale, units, needs_size)
        except InputError as error:
            asked = {f.key: f for f in error.faults if isinstance(f, Unsettled)}
            settled = [
                fault
                for key, fault in asked.items()
                if guess and key not in guesses and not (key == "scale" and scale)
            ]
            if not settled:
                raise UnreadInventory(error.faults, reading.findings() if reading else {}) from None
        for fault in settled:
            guesses[fault.key] = fault
            if fault.key == "scale":
                scale = fault.guess
            else:
                options = _with_option(options, fault.key, fault.guess)


def _note_guesses(reading: Reading, guesses: Iterable[Unsettled]) -> None:
    for fault in guesses:
        blind = isinstance(fault, Question) and not fault.is_supported
        reading.understood.append(
            f'Guess{", on no evidence" * blind}: {fault.key} = "{fault.guess}" '
            f"({fault.place}: {fault.problem})."
        )
        if isinstance(fault, Question):
            reading.questions.append(fault)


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
    if table.keys is not None and find_name(options.columns.get("id", ""), [table.keys.name]):
        table = table.with_keys()
    return with_sizes(table, options, Path(options.sizes_file)) if options.sizes_file else table


def _interpret(
    reading: Reading, scale: Scale | str | None, units: Units | None, needs_size: bool
) -> Inventory:
    reading.understood.extend(reading.table.notes)
    _recognise(reading, scale, needs_size)
    ids_are_keys = take_layer_keys(reading)
    apply_filter(reading)
    measured = tuple(column for role, column in reading.columns.items() if role in _MEASURED_ROLES)
    reading.use_table(replace(reading.table, measurements=measured))
    ratings = reading.numbers("condition")
    if "condition" in reading.columns:
        ratings = condition.read_ratings(reading, scale)
        scale = condition.settle_scale(reading, ratings, scale)
    settle_size_units(reading, units)
    reading.faults.raise_any()

    units = units or system_of(reading)
    if not isinstance(scale, Scale):
        scale = named_scale(scale or "pci", metric=units == "metric")
    check_direction(reading, scale)
    cross_checks.compare_with_damage(reading, scale.direction)
    ids, figures, survey_year = _read_rows(reading, ratings, scale, units, needs_size)
    doubt_size_units(reading)
    survey_dates.check_age(reading, survey_year)
    reading.faults.raise_any()
    point_out_odd_areas(reading, figures["area"])
    cross_checks.compare_sizes(reading)
    cross_checks.check_network(reading, figures, units)
    if work_dates := tuple(survey_dates.work_date_columns(reading)):
        reading.understood.append(f"Dating work, and not the survey: {listed(work_dates)}.")
    remark_on_columns(reading)
    reading.understood += reading.table.number_notes(skip=reading.renumbered)

    record = _record(reading, ids)
    sections = _sections(reading, ids, figures, survey_year)
    return Inventory(
        sections,
        scale,
        units,
        record,
        _settled(reading),
        tuple(reading.assumptions),
        reading.findings(),
        replaced_row_ids(reading, ids_are_keys),
        work_dates,
    )


def _recognise(reading: Reading, scale: Scale | str | None, needs_size: bool) -> None:
    """Give the columns their roles."""
    if not needs_size:
        none = dict.fromkeys(("length", "width", "area", "lanes", "lane_length"), "")
        reading.options = replace(reading.options, columns={**reading.options.columns, **none})
    columns.take_options(reading)
    recognise_condition(reading, scale)
    survey_dates.take_dating_by_name(reading)
    columns.recognise_columns(reading)
    if needs_size:
        size.measure_shapes(reading)
        size.check_lane_width(reading)
        cross_checks.drop_mercator_sizes(reading)
        complete_size_columns(reading)
    else:
        for role in ("begin_milepost", "end_milepost"):
            reading.drop(role, "no size is needed")
    recognise_section_key(reading)


def _read_rows(
    reading: Reading, ratings: Floats, scale: Scale, units: Units, needs_size: bool
) -> tuple[pl.Series, dict[str, Floats], Floats]:
    """Every row's id, figures and survey year. Those that cannot be planned are set aside."""
    rows.set_aside_uneven(reading)
    hpms.set_aside_other_direction(reading)
    ids = read_ids(reading)
    rows.set_aside_subtotals(reading)
    rows.set_aside_unlabelled_total(reading)
    ratings, survey_year = survey_dates.latest_of_wide_surveys(reading, ratings, scale)
    if not needs_size:
        # A newer survey may list every section, and rate few.
        unrated = reading.blank("condition") & np.isnan(ratings)
        reading.set_aside_surplus(unrated, "condition", "not rated")
    ratings = condition.usable_ratings(reading, ratings, scale)
    length, area = size.read_sizes(reading, units) if needs_size else np.full((2, len(ids)), np.nan)
    aadt = rows.read_traffic(reading)
    if survey_year is None:
        survey_year = survey_dates.read_survey_years(reading, reading.start_year)
    ratings = settle_repeats(reading, ids, ratings, area, survey_year)
    return ids, {"condition": ratings, "area": area, "length": length, "aadt": aadt}, survey_year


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
    is_surplus = pl.col("row").is_in(table.rows.filter(reading.surplus).cast(pl.Int64).implode())
    bad = row_notes.filter(pl.col("action") == SET_ASIDE, ~is_surplus)
    _refuse_if_mostly_bad(table, bad, len(table) - int(reading.surplus.sum()))
    labels = [f"{role} is {reading.name(role)}" for role in _TEXT_ROLES if role in reading.columns]
    if labels:
        reading.understood.append(f"Of the other columns, {', '.join(labels)}.")
    # The parts of a joined id stay, so that the plan still joins back to the inventory.
    whole_id = reading.columns.get("id") if ids.equals(reading.text("id")) else None
    others = [column for column in table.cells if column.name != whole_id]
    # A warning is in the file that is being described, so its place needs only the rest.
    places = (str(each).removeprefix(table.place()).lstrip(",: ") for each in reading.warnings)
    warnings = tuple(f"Warning: {each}" for each in dict.fromkeys((*table.warnings, *places)))
    notes = (each for each in dict.fromkeys(reading.understood) if each not in table.warnings)
    return InventoryRecord(
        file_name=table.file_name,
        rows_read=len(table),
        columns=pl.DataFrame(others).filter(reading.kept),
        geometry=None if table.geometry is None else table.geometry.filter(reading.kept),
        row_notes=row_notes,
        understood=(*warnings, *notes),
        warnings=warnings,
        left_out_ids=tuple(ids.filter(reading.left_out).fill_null("")),
        roles=tuple(asdict(finding) for finding in reading.findings().values()),
    )


def _refuse_if_mostly_bad(table: Table, set_aside: pl.DataFrame, sections: int) -> None:
    if len(set_aside) <= sections / 2:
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
            f"{count:,} of {sections:,} rows, which leaves too few to plan",
            remedy,
        )
        for column, reason, row, value, count in kinds.sort("len", descending=True).head(5).rows()
    )


def _settled(reading: Reading) -> InventoryOptions:
    options, table = reading.options, reading.table
    left_out = {role: "" for role, name in options.columns.items() if not name}
    left_out |= dict.fromkeys(sorted(reading.ruled_out - reading.columns.keys()), "")
    if reading.is_dated_by_name:
        left_out["survey_date"] = reading.columns["condition"]
    return replace(
        options,
        sheet=table.sheet,
        encoding=table.encoding or options.encoding,
        columns=reading.columns | left_out,
        units={role: unit for role, unit in reading.units.items() if role in reading.columns},
    )
