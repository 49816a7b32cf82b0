"""What became of the ratings in newer surveys, and how they compare with their forecast."""

import numpy as np
import polars as pl

from deterioration.arrays import Floats
from optimizer.model import Problem
from paveplan.base.faults import listed
from paveplan.base.wording import condition_text, plural
from paveplan.read.study.history.job_table import span_of
from paveplan.read.study.history.ratings import Ratings
from paveplan.read.study.history.section_ids import SectionIds
from paveplan.read.study.history.surveys import CARRIED, MATCHED, NEW, OLDER, UNKNOWN, UNPLANNED

_OUTCOMES = {
    MATCHED: "matched",
    NEW: "new (unrated before, and now planned)",
    CARRIED: "carried over unchanged",
    OLDER: "older than another rating",
    UNPLANNED: "of sections that are not planned",
    UNKNOWN: "unknown",
}
# A rating this far from its forecast, as a share of the scale, suggests work that is not listed.
_FAR = 0.2


def outcome_notes(new_ratings: pl.DataFrame, ids: SectionIds) -> list[str]:
    notes = []
    for (file,), ratings in new_ratings.group_by("file", maintain_order=True):
        counts = ", ".join(
            f"{count:,} {meaning}"
            for outcome, meaning in _OUTCOMES.items()
            if (count := len(ratings.filter(outcome=outcome)))
        )
        when = f" of {span_of(ratings['year'])}" if ratings["year"].count() else ""
        note = f"{file} has {plural(len(ratings), 'rating')}{when}: {counts}."
        if not when:
            note += " Undated, they count as current: give their year in its name or a column."
        notes.append(note)
        if len(unknown := ratings.filter(outcome=UNKNOWN)):
            row, text = unknown["row", "section_id"].row(0)
            others = f", nor {listed(unknown['section_id'][1:], 2)}" * (len(unknown) > 1)
            notes.append(
                f"{file}, row {row}: {ids.problem(text)}{others}. {ids.remedy(text)}, or add the "
                "section to the inventory."
            )
    return notes


def with_forecast(new_ratings: pl.DataFrame, earlier: Ratings, forecast: Floats) -> pl.DataFrame:
    section = pl.when(outcome=MATCHED).then("section")

    def of_section(values: Floats) -> pl.Expr:
        return pl.lit(pl.Series(values, nan_to_null=True)).gather(section)

    return new_ratings.with_columns(
        earlier_year=of_section(earlier.year).cast(pl.Int64),
        earlier_rating=of_section(earlier.condition),
        forecast=of_section(forecast),
        difference=pl.col("rating") - of_section(forecast),
    )


def forecast_notes(new_ratings: pl.DataFrame, problem: Problem) -> list[str]:
    scale, matched = problem.scale, new_ratings.filter(outcome=MATCHED)
    known = matched.drop_nulls("forecast")
    rows, against = (known, "forecast") if len(known) else (matched, "earlier_rating")
    if rows.is_empty():
        return []
    area = problem.sections.area[rows["section"]]
    rated, expected = (
        condition_text(float(np.average(rows[name], weights=area)), scale)
        for name in ("rating", against)
    )
    opening = f"The new ratings of {plural(len(rows), 'section')} average {rated} by area"
    if known.is_empty():
        return [
            f"{opening}, against {expected} before. With no dates, there is no forecast of them."
        ]
    better, far = scale.direction * rows["difference"], _FAR * (scale.high - scale.low)
    text = (
        f"{opening}; from their earlier ratings and the work since, the forecast was {expected}. "
        f"They differ from it by {condition_text(float(np.abs(better).mean()), scale)} on average "
        "(new_ratings.csv has each)."
    )
    for chosen, meaning in (
        (better > far, "better, which suggests work that the history lacks"),
        (better < -far, "worse"),
    ):
        if chosen.any():
            ids = listed(rows.filter(chosen)["section_id"], 3)
            text += f" {chosen.sum():,} ({ids}) rate more than {far:.3g} {meaning}."
    return [text]
