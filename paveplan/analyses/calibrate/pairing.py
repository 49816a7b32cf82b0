"""From ratings to pairs, each marked as wear or with the reason that it is left out."""

import polars as pl

from deterioration.scale import Scale
from deterioration.surveys.forecast import held_out
from deterioration.surveys.pairs import Pairs
from deterioration.surveys.screening import copied_ratings, largest_noise_rise
from paveplan.analyses.calibrate.result import (
    COPIED,
    DETECTED_WORK,
    FITTED,
    HELD_OUT,
    LONG_GAP,
    LONGEST_GAP_YEARS,
    RECORDED_WORK,
    USES,
)

_USE = pl.Enum(USES)
_GAP = pl.col("year_after") - pl.col("year_before")


def as_pairs(table: pl.DataFrame) -> Pairs:
    before, after = (table[f"condition_{end}"].to_numpy() for end in ("before", "after"))
    return Pairs(before, after, table.select(_GAP).to_series().to_numpy())


def pair_ratings(
    ratings: pl.DataFrame,
    scale: Scale,
    history: pl.DataFrame | None,
    largest_rise: float | None,
    keep_unchanged: bool,
) -> tuple[pl.DataFrame, float]:
    """The pairs, and the largest rise that counted as noise. `ratings` is sorted by id and year."""
    ratings = ratings.with_columns(section=pl.col("id").rle_id()).with_row_index("rating")
    ratings = ratings.with_columns(is_held_out=held_out(ratings["section"].to_numpy()))
    pairs = _successive(ratings)
    copies = pairs.clear()
    if len(pairs) and not keep_unchanged:
        # Without its copies, a rating is paired with the next true one, over the true gap.
        copies = pairs.filter(
            copied_ratings(as_pairs(pairs), pairs["year_before"].to_numpy(), scale)
        )
        pairs = _successive(ratings.join(copies, on="rating", how="anti", maintain_order="left"))
    if largest_rise is None:
        largest_rise = largest_noise_rise(as_pairs(pairs), scale)
    pairs = pairs.with_columns(rose=-as_pairs(pairs).loss(scale) > largest_rise)
    use = (
        pl.when(_has_recorded_work(pairs, history))
        .then(pl.lit(RECORDED_WORK))
        .when("rose")
        .then(pl.lit(DETECTED_WORK))
        .when(_GAP > LONGEST_GAP_YEARS)
        .then(pl.lit(LONG_GAP))
        .when("is_held_out")
        .then(pl.lit(HELD_OUT))
        .otherwise(pl.lit(FITTED))
    )
    marked = [pairs.with_columns(use=use).drop("rose"), copies.with_columns(use=pl.lit(COPIED))]
    table = pl.concat(marked).sort("rating").drop("rating", "section", "is_held_out")
    return table.cast({"use": _USE}), largest_rise


def _successive(ratings: pl.DataFrame) -> pl.DataFrame:
    """A pair is in the family of its first rating, or else of the section's nearest with one."""
    family = pl.col("family")
    if 0 < ratings["family"].null_count() < len(ratings):
        family = family.forward_fill().backward_fill().over("section")
    return ratings.select(
        "id",
        "rating",
        "section",
        "is_held_out",
        family=family.shift(),
        year_before=pl.col("year").shift(),
        year_after="year",
        condition_before=pl.col("condition").shift(),
        condition_after="condition",
    ).filter(pl.col("section") == pl.col("section").shift())


def _has_recorded_work(pairs: pl.DataFrame, history: pl.DataFrame | None) -> pl.Expr:
    """Mark pairs that span a job. One in a survey's year marks both, unless only one rose."""
    if history is None:
        return pl.lit(False)
    year = pl.col("year")
    touched = (
        pairs.join(history, on="id")
        .filter(year.is_between("year_before", "year_after"))
        .filter(pl.col("rose") | ~pl.col("rose").any().over("section", "year"))
    )
    return pl.col("rating").is_in(touched["rating"].implode())
