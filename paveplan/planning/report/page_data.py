"""The sections and jobs that the page's script searches and draws, as compact JSON.

Data go by column. Text is a list of its distinct values and a code a row, and figures are whole
numbers of their last decimal.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from pydantic import TypeAdapter

from deterioration.arrays import Ints
from paveplan.base.wording import currency_prefix
from paveplan.planning.past_words import past_by_section
from paveplan.planning.project_list import project_headings, project_list
from paveplan.planning.report.answer import spoken
from paveplan.planning.report.basis import area_unit
from paveplan.planning.report.figures import RATING_COLOURS
from paveplan.planning.report.shapes import map_shapes
from paveplan.planning.section_table import condition_decimals
from paveplan.planning.shared import SharedParts
from scenarios.result import REASONS, Result
from scenarios.study import InventoryRecord

# A page with more data than this is slow to open, and too large to send by email.
MAX_BYTES = 14_000_000
_JSON: TypeAdapter[Any] = TypeAdapter(Any)  # Several times as fast as the standard library.
_SAMPLE = 2000
_LABELS_SHOWN = 3
_FEW_SECTIONS = 20  # In a larger network, a column of one value tells nothing apart.
# Each heading, and the names of the columns that it suits.
_LABELS = {
    "Route": r"route.?(num|no\b|id)",
    "Street": "^(?!.*(dir|sys|type|class|num|from|_to$)).*(street|road|route|branch|name|_na$)",
    "From": "from",
    "To": "^to($|[ _]|st|seg)|[ _]to$",
    "District": "district|ward|_dist$",
}
_NUMBERED_LABELS = ("Route", "District")


@dataclass(frozen=True)
class PageData:
    """`note` says what was left out of a very large network."""

    json: str
    has_map: bool
    note: str


def script_data(result: Result, colours: Mapping[str, str], shared: SharedParts) -> PageData:
    total, record = len(result.study.problem.sections), result.study.inventory
    # Those whose work comes first are the ones that people look for.
    has_job = result.schedule >= 0
    first_year = np.where(has_job.any(axis=1), has_job.argmax(axis=1), has_job.shape[1])
    by_urgency = np.argsort(first_year, kind="stable")
    count = _likely_to_fit(result, colours, by_urgency)
    while True:
        kept = np.sort(by_urgency[:count])
        places = shared.made(_places, record) if count == total else _places(record, kept)
        encoded = _encoded(_plan(result, colours, kept) | places)
        size = len(encoded)
        if size <= MAX_BYTES or count == 1:
            break
        count = max(1, int(0.95 * count * MAX_BYTES / size))
    note = (
        f"This network is too large to list in one page. Shown here are {count:,} of its {total:,} "
        "sections, those whose work comes first. Every job is in work_plan.csv, and the charts "
        "and the other tables cover the whole network."
    )
    return PageData(encoded.decode(), places["shapes"] != b"null", note if count < total else "")


def _likely_to_fit(result: Result, colours: Mapping[str, str], by_urgency: Ints) -> int:
    """Estimate from samples how many sections fit the page, without building all of it."""
    # No value takes under two bytes, so more sections than this cannot fit.
    count = max(1, min(len(by_urgency), MAX_BYTES // (2 * (result.study.problem.years + 20))))
    # A sample repeats less of its text and so overstates the size: a near miss is tried whole.
    allowed = 1.3 * MAX_BYTES
    while count > 20 * _SAMPLE:
        sample = np.sort(np.random.default_rng(0).choice(by_urgency[:count], _SAMPLE, False))
        data = _plan(result, colours, sample) | _places(result.study.inventory, sample)
        size = len(_encoded(data)) * count / _SAMPLE
        if size <= allowed:
            break
        count, allowed = int(0.98 * count * MAX_BYTES / size), MAX_BYTES
    return count


def _encoded(value: Any) -> bytes:
    """As JSON. A series holds whole numbers, and bytes are JSON already."""
    return b"".join(_pieces(value))


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, dict):
        yield b"{"
        for index, (key, item) in enumerate(value.items()):
            yield b"," * bool(index) + _JSON.dump_json(key) + b":"
            yield from _pieces(item)
        yield b"}"
    elif isinstance(value, pl.Series):
        numbers = value.cast(pl.String).fill_null("null").str.join(",")
        yield from (b"[", numbers.cast(pl.Binary).item(), b"]")
    else:
        yield value if isinstance(value, bytes) else _JSON.dump_json(value)


def _places(record: InventoryRecord, kept: Ints | slice = slice(None)) -> dict[str, bytes]:
    """What the inventory says of the sections, whatever the plan."""
    own = [column[kept].cast(pl.String) for column in record.columns.iter_columns()]
    labels = _labels(own)
    columns = (_coded(one) | {"name": one.name, "words": _is_words(one)} for one in own)
    shapes = None if record.geometry is None else map_shapes(record.geometry[kept])
    return {
        "own": b"[%b]" % b",".join(map(_encoded, columns)),
        "labels": _encoded(list(labels)),
        "headings": _encoded(list(labels.values())),
        "shapes": _encoded(shapes),
    }


def _plan(result: Result, colours: Mapping[str, str], kept: Ints) -> dict[str, Any]:
    study, problem = result.study, result.study.problem
    scale, decimals = problem.scale, condition_decimals(problem.scale)
    sections, projects = result.sections[kept], result.study.project_names
    names = {one.name: spoken(one.name) for one in problem.treatments}
    conditions = result.conditions[kept].drop("section_id").to_numpy()
    return {
        "firstYear": problem.start_year,
        "years": problem.years,
        "programYears": problem.program_years,
        "currency": currency_prefix(problem.currency),
        "scale": {"good": scale.good, "fair": scale.fair, "direction": scale.direction},
        "decimals": decimals,
        "areaUnit": area_unit(result.study),
        "ratingColours": RATING_COLOURS,
        "treatments": [spoken(name) for name in colours],
        "colours": list(colours.values()),
        "reasons": REASONS,
        "ids": sections["section_id"].to_list(),
        "family": _coded(sections["family"]),
        "project": None if projects is None else _coded(projects.gather(kept)),
        "past": _coded(past_by_section(study).gather(kept)) if len(study.past_work) else None,
        "reason": _coded(sections["reason"]),
        "wantedTreatment": _coded(sections["wanted_treatment"].replace(names)),
        "wantedYear": sections["wanted_year"],
        "area": _whole(sections["area"], 0),
        "now": _whole(sections["condition_now"], decimals),
        "conditions": _whole(pl.Series(conditions.ravel()), decimals),
        "jobs": _jobs(result, kept, list(colours)),
        "zones": _zones(result, kept),
    }


def _jobs(result: Result, kept: Ints, treatments: list[str]) -> dict[str, Any]:
    problem = result.study.problem
    place = np.full(len(problem.sections), -1)
    place[kept] = np.arange(len(kept))
    owners = place[np.nonzero(result.schedule.T >= 0)[1]]
    has_funds = bool(problem.rules.funds)
    jobs = result.work_plan[:, : 8 + has_funds].filter(owners >= 0)
    codes = jobs["treatment"].cast(pl.String).cast(pl.Enum(treatments)).to_physical()
    return {
        "section": pl.Series(owners[owners >= 0]),
        "year": jobs["year"] - problem.start_year,
        "treatment": codes,
        "cost": _whole(jobs["cost"], 0),
        "fund": _coded(jobs["fund"]) if has_funds else None,
        "before": _whole(jobs["condition_before"], condition_decimals(problem.scale)),
        "savings": _whole(jobs["savings"], 0),
        "ratio": _whole(jobs["savings_cost_ratio"], 2),
    }


def _zones(result: Result, kept: Ints) -> dict[str, Any] | None:
    """The projects that have a kept section, and the place among them of each program job's."""
    if result.work_zones.is_empty():
        return None
    is_kept = np.isin(np.nonzero(result.schedule.T >= 0)[1], kept)
    numbers = result.work_plan["work_zone"].filter(is_kept).drop_nulls().to_numpy()
    shown, of_job = np.unique(numbers, return_inverse=True)
    zones = project_list(result.work_zones)[shown - 1]
    condition = condition_decimals(result.study.problem.scale)
    decimals = dict.fromkeys(["length", "unit_price", "savings_cost_ratio"], 2)
    decimals |= dict.fromkeys(["condition_before", "condition_after"], condition)
    columns = {
        one.name: _whole(one, decimals.get(one.name, 0)) if one.dtype.is_numeric() else _coded(one)
        for one in zones.drop("year", "treatment", "sections", pl.selectors.starts_with("paid_by_"))
    }
    return {"ofJob": pl.Series(of_job), "headings": project_headings(result.study), **columns}


def _whole(figures: pl.Series, decimals: int) -> pl.Series:
    scaled: pl.Series = figures.cast(pl.Float64) * 10**decimals
    return scaled.round().cast(pl.Int64, strict=False)


def _coded(texts: pl.Series) -> dict[str, Any]:
    texts = texts.cast(pl.String).fill_null("")
    values = texts.unique(maintain_order=True)
    return {"values": values.to_list(), "codes": texts.cast(pl.Enum(values)).to_physical()}


def _is_words(texts: pl.Series) -> bool:
    """Whether a column is mostly words. A search for "12" should not find every length."""
    filled = texts.drop_nulls().gather_every(1 + len(texts) // 1000)
    filled = filled.filter(filled != "")
    return 2 * int(filled.str.contains(r"\p{L}").sum()) > len(filled)


def _labels(own: list[pl.Series]) -> dict[int, str]:
    """The few columns that best tell a reader where a section is, and a heading for each."""
    chosen: dict[int, str] = {}
    for heading, pattern in _LABELS.items():
        fits = [
            index
            for index, column in enumerate(own)
            if index not in chosen
            and re.search(pattern, column.name, re.IGNORECASE)
            and (column.n_unique() > 1 or len(column) < _FEW_SECTIONS)
            and 2 * column.null_count() < len(column)
            and (_is_words(column) or heading in _NUMBERED_LABELS)
        ]
        chosen |= dict.fromkeys(fits[:1], heading)
    chosen = chosen or {i: column.name for i, column in enumerate(own) if _is_words(column)}
    return dict(list(chosen.items())[:_LABELS_SHOWN])
