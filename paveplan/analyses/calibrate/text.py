"""A calibration in words, the same in the terminal and in the report."""

from paveplan.analyses.calibrate.cautions import BIAS
from paveplan.analyses.calibrate.result import FITTED, HELD_OUT, QUOTED_AGE_YEARS, Calibration
from paveplan.base.wording import condition_text, percent, plural, three_figures
from paveplan.write.console import table_lines
from paveplan.write.pages import Table


def headline(result: Calibration) -> str:
    counts = result.pair_counts
    return (
        f"Fitted {plural(len(result.chains), 'family')} to {counts[FITTED] + counts[HELD_OUT]:,} "
        f"of {plural(len(result.pairs), 'pair')} of ratings."
    )


def check_sentences(result: Calibration) -> list[str]:
    check = result.check
    if check is None:
        return []
    band = f"The 80% band covers {percent(check.band_coverage)} of the ratings"
    if percent(check.band_chance) != "80%":
        band += f"; widened to whole ratings, it should cover {percent(check.band_chance)}"
    return [
        f"The mean error, forecast less rating, is {signed(check.mean_error, result)}.",
        f"The mean squared error is {three_figures(check.squared_error)}, against "
        f"{three_figures(check.constant_loss_squared_error)} for a constant yearly loss.",
        f"{band}.",
    ]


def signed(value: float, result: Calibration) -> str:
    text = condition_text(abs(value), result.scale)
    return text if float(text) == 0 else f"{'−' if value < 0 else '+'}{text}"


def family_table(result: Calibration) -> Table:
    name, scale = result.scale.name.upper(), result.scale
    header = (
        "Family",
        "Pairs",
        "Lost a year",
        f"{name} at {QUOTED_AGE_YEARS} years",
        "Standard error",
    )
    rows = [
        (
            row["family"] + (" (pooled)" if row["pooled_with"] else ""),
            f"{row['pairs']:,}",
            "" if row["yearly_loss"] is None else condition_text(row["yearly_loss"], scale),
            condition_text(row["condition_at_20_years"], scale),
            "" if row["pooled_with"] else condition_text(row["standard_error"], scale),
        )
        for row in result.families.iter_rows(named=True)
    ]
    note = "The loss is the mean of the pairs. The curve starts new, and has no treatment."
    return Table("Families", header, rows, header[1:], note)


def terminal_lines(result: Calibration) -> list[str]:
    table = family_table(result)
    held_out = (
        f"Checked on {result.check.pairs:,} pairs of held-out sections" if result.check else ""
    )
    return [
        *result.understood,
        "",
        headline(result),
        *table_lines([table.header, *table.rows]),
        *_block(held_out, check_sentences(result)),
        *_block("Left out", list(result.left_out)),
        *_block("Take care", [*result.warnings, BIAS]),
    ]


def _block(title: str, sentences: list[str]) -> list[str]:
    return ["", f"{title}:", *(f"  {sentence}" for sentence in sentences)] if sentences else []
