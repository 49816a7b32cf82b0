"""The column of condition: which it is, what scale it is on, and which ratings can be used."""

import numpy as np
import polars as pl

from deterioration.arrays import Floats
from deterioration.scale import IRI_METRIC, IRI_US, PASER, PCI, PSI, SCALE_NAMES, Scale
from paveplan.base.faults import listed, setting, shown
from paveplan.base.units import METRES_PER_KM
from paveplan.read.inventory.columns import choose, missing_column
from paveplan.read.inventory.reading import Reading, known, within
from paveplan.read.inventory.vocabulary import index_named, unit_in_name
from paveplan.read.tables.names import squashed
from paveplan.read.tables.numbers import parse_numbers

_BUILT_IN = (PCI, PSI, PASER, IRI_US, IRI_METRIC)
# No network's median IRI is above this in m/km, or below it in in/mi.
_IRI_UNIT_DIVIDE = 16
_ENOUGH_TO_JUDGE = 3
_MANY_ZEROS = 0.05
_NO_IRI = 999
# Such as 85%, 7 - Good and 7 (Good); but 0 - Not rated is no rating.
_LABELLED_NUMBER = (
    r"(?i)^([0-9][0-9.,]*) ?(?:%|[-–:( ] ?(?:very )?"
    r"(?:excellent|good|satisfactory|fair|poor|serious|failed)\)?)$"
)


def built_in_name(scale: Scale | str | None) -> str | None:
    """The name of a built-in scale; None for the user's own, or for none."""
    if isinstance(scale, Scale):
        return scale.name if scale in _BUILT_IN else None
    return scale


def recognise_condition(reading: Reading, scale: Scale | str | None) -> None:
    if "condition" in reading.options.columns:
        if not reading.options.columns["condition"]:
            missing_column(reading, "the condition", "condition")
        return
    table, wanted = reading.table, built_in_name(scale)
    named = {column: found[0] for column in table.columns if (found := index_named(column))}
    if isinstance(scale, Scale) and wanted is None and (own := table.find(scale.name)):
        named = {own: ""}
    numeric = list(filter(table.holds_numbers, named))
    worded = [column for column in named if column not in numeric]
    pool = (worded or numeric) if reading.options.condition_words else (numeric or worded)
    on_scale = [column for column in pool if named[column] == wanted]
    unnamed = [column for column in pool if not named[column]] if scale else []
    if not pool:
        missing_column(reading, "the condition (PCI, OCI, PSI, PASER or IRI)", "condition")
    choose(reading, "condition", on_scale or unnamed or pool)


def read_ratings(reading: Reading) -> Floats:
    """The column's numbers, and those that the study gives its words."""
    ratings = reading.numbers("condition")
    words = {_plain(word): float(value) for word, value in reading.options.condition_words.items()}
    text = reading.text("condition")
    if (~known(ratings) & ~reading.blank("condition")).any():
        bare = text.str.extract(_LABELLED_NUMBER).str.replace(",", ".")
        ratings = np.where(known(ratings), ratings, parse_numbers(bare, ".").to_numpy())
    if words:
        rating_of = {word: words.get(_plain(word)) for word in text.drop_nulls().unique()}
        mapped = text.replace_strict(rating_of, default=None, return_dtype=pl.Float64).to_numpy()
        ratings = np.where(known(mapped), mapped, ratings)
    unread = text.filter(~known(ratings)).drop_nulls()
    if len(unread) > known(ratings).sum():
        found = unread.unique(maintain_order=True)
        word = shown(found[0])
        key = word if word.isascii() and word.isalnum() else f'"{word}"'
        remedy = (
            f"Give each word a rating under [inventory], like condition_words.{key} = 80; "
            f"or name another column {setting('columns.condition', 'NAME')}"
        )
        problem = f"it holds words that have no rating: {listed(found)}"
        reading.faults.add(reading.place("condition"), problem, remedy)
    return ratings


def settle_scale(reading: Reading, ratings: Floats, scale: Scale | str | None) -> Scale | str:
    """The user's scale, else the one in the column's name, else PCI; if the values agree."""
    if isinstance(scale, Scale) and scale not in _BUILT_IN:
        return scale
    in_name, unit = index_named(reading.columns["condition"]) or ("", "")
    name = built_in_name(scale) or in_name or "pci"
    rated = ratings[ratings > 0]
    place = reading.place("condition")
    if in_name and in_name != name and "condition" not in reading.options.columns:
        problem = f"the column's name says {in_name.upper()}, but the scale is {name}"
        reading.ask(place, problem, "Change the scale", "scale", in_name)
    elif name == "iri":
        _settle_iri_unit(reading, rated, unit)
    elif len(rated) >= (_ENOUGH_TO_JUDGE if scale or in_name else 1) and (
        contradiction := _contradiction(name, rated)
    ):
        action = f"Name the scale ({', '.join(SCALE_NAMES)} or your own)"
        reading.ask(place, contradiction, action, "scale", _likeliest_scale(rated))
    return scale if isinstance(scale, Scale) else name


def usable_ratings(reading: Reading, ratings: Floats, scale: Scale) -> Floats:
    """The ratings in the scale's unit. Rows without a usable one are set aside."""
    unit = reading.units.get("condition", scale.unit)
    if unit != scale.unit and scale.unit in METRES_PER_KM:
        ratings = ratings * METRES_PER_KM[unit] / METRES_PER_KM[scale.unit]
    limits = f"{scale.low:g}–{scale.high:g} {scale.unit}".strip()
    # No road is perfectly smooth, and PASER starts at 1: there a zero stands for a blank.
    zero_is_blank = scale.low > 0 or built_in_name(scale) == "iri"
    unrated = reading.blank("condition") | (zero_is_blank & (ratings == 0))
    unrated |= (built_in_name(scale) == "iri") & (reading.numbers("condition") == _NO_IRI)
    reading.set_aside(unrated, "condition", "not rated")
    reading.set_aside(~known(ratings), "condition", "not a rating")
    usable = within(ratings, (scale.low, scale.high))
    reading.set_aside(~known(usable), "condition", f"outside {limits}")

    converted = f", converted from {unit}" if unit != scale.unit else ""
    reading.understood.append(
        f"Condition is column {reading.name('condition')}, "
        f"as {scale.name.upper()} {limits}{converted}."
    )
    zeros = int((reading.kept & (usable == 0)).sum())
    if scale.worst == 0 and zeros > max(1, _MANY_ZEROS * len(usable)):
        reading.understood.append(
            f"{zeros:,} sections rated 0 are planned as failed. If 0 means unrated, blank them."
        )
    return usable


def _plain(word: str) -> str:
    """Words match in any case and spacing, but A+ is not A."""
    return squashed(word) + word.strip()[-1:] * word.strip().endswith(("+", "-"))


def _contradiction(name: str, rated: Floats) -> str | None:
    """Judged by the bulk of the ratings, so that a mistyped few decide nothing."""
    high = {"pci": PCI, "psi": PSI, "paser": PASER}[name].high
    above = int((rated > high).sum())
    if above > len(rated) / 2 or above >= max(_ENOUGH_TO_JUDGE, 0.1 * len(rated)):
        return (
            f"{above:,} of {len(rated):,} ratings are above {high:g}, up to {rated.max():g}, "
            f"so they are not {name.upper()}"
        )
    small = rated[rated <= PASER.high]
    if name == "pci" and len(small) > 0.8 * len(rated):
        return f"ratings that top out at {small.max():g} are not PCI, which runs to 100"
    if name == "paser" and _likeliest_scale(rated) == "psi" and (rated % 1 != 0).mean() > 0.5:
        return f"fractions that top out at {small.max():g} are not PASER, which runs from 1 to 10"
    return None


def _likeliest_scale(rated: Floats) -> str:
    if np.median(rated) > PASER.high:
        return "iri" if (rated > PCI.high).mean() >= 0.1 else "pci"
    return "paser" if (rated > PSI.high).mean() >= 0.1 else "psi"


def _settle_iri_unit(reading: Reading, rated: Floats, in_name: str) -> None:
    stated = (
        reading.units.get("condition")
        or in_name
        or unit_in_name("condition", reading.columns["condition"])
    )
    median = float(np.median(rated)) if len(rated) else np.inf
    evident = "in/mi" if median > _IRI_UNIT_DIVIDE else "m/km"
    reading.units["condition"] = stated or evident
    if len(rated) and not stated:
        reading.understood.append(f"IRI is in {evident}, since its median is {median:g}.")
    elif len(rated) and stated != evident:
        problem = f"a median IRI of {median:g} cannot be in {stated}"
        reading.ask(
            reading.place("condition"), problem, "Give its unit", "units.condition", evident
        )
