"""The account of one reading: what was understood, what is wrong, and what befell each row."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from deterioration.arrays import Bools, Floats
from paveplan.base.faults import Faults, listed, setting, shown, unsettled
from paveplan.read.inventory.model import InventoryOptions
from paveplan.read.inventory.stations import parse_stations, station_unit
from paveplan.read.tables import Table
from scenarios.study import ROW_NOTE_SCHEMA, SET_ASIDE, Assumption

ASSUMED = "assumption"


@dataclass(eq=False)
class Reading:
    """`columns` and `units` are by role. Arrays have one value for each row of the table."""

    table: Table
    options: InventoryOptions
    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    understood: list[str] = field(default_factory=list)
    faults: Faults = field(default_factory=Faults)
    assumptions: list[Assumption] = field(default_factory=list)
    _set_aside: list[pl.DataFrame] = field(default_factory=list)
    _filled: list[tuple[str, pl.DataFrame]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.kept: Bools = np.ones(len(self.table), dtype=bool)
        self._numbers: dict[str, Floats] = {}

    def place(self, role: str) -> str:
        return self.table.place(column=self.columns.get(role))

    def name(self, role: str) -> str:
        return shown(self.columns[role])

    def text(self, role: str) -> pl.Series:
        if role in self.columns:
            return self.table.cells[self.columns[role]]
        return pl.repeat(None, len(self.table), dtype=pl.String, eager=True)

    def blank(self, role: str) -> Bools:
        return self.text(role).is_null().to_numpy()

    def numbers(self, role: str) -> Floats:
        """NaN where a cell is not a number, and throughout if no column has the role."""
        if role not in self.columns:
            return np.full(len(self.table), np.nan)
        if role not in self._numbers:
            if unit := self.station_unit(role):
                numbers = parse_stations(self.text(role), unit)
            else:
                numbers = self.table.numbers(self.columns[role])
            self._numbers[role] = numbers.to_numpy()
        return self._numbers[role]

    def station_unit(self, role: str) -> str | None:
        return station_unit(self.text(role)) if role.endswith("milepost") else None

    def ask(self, place: str, problem: str, action: str, key: str, guess: str) -> None:
        """Record a fault that the option `key` settles."""
        self.faults.append(unsettled(place, problem, action, key, guess))

    def check_column(self, role: str, usable: Bools, expected: str, remedy: str = "") -> None:
        """A column in which most values are unusable has been misread; it has no few bad rows."""
        given = ~self.blank(role) & (self.numbers(role) != 0)
        bad = given & ~usable
        if bad.sum() > max(given.sum() / 2, 1):
            examples = listed(self.text(role).filter(bad).unique(maintain_order=True).head(3))
            problem = (
                f"{bad.sum():,} of {given.sum():,} values, such as {examples}, are not {expected}"
            )
            other = f"name another column, or none, {setting(f'columns.{role}', '')}"
            self.faults.add(self.place(role), problem, f"{remedy or 'Correct them'}; or {other}")

    def set_aside(self, rows: Bools, role: str, reason: str | pl.Series) -> None:
        """Each row is set aside once, for the first reason that is found."""
        self._set_aside.append(self._notes(rows & self.kept, role, reason, SET_ASIDE))
        self.kept &= ~rows

    def fill(self, rows: Bools, role: str, reason: str | pl.Series, rule: str) -> None:
        if rows.any():
            self._filled.append((role, self._notes(rows, role, reason, rule)))

    def why_not(self, role: str, otherwise: str) -> pl.Series:
        """For each row, the reason that its number cannot be used."""
        reasons = pl.Series([otherwise, "not a number", f"no {role.replace('_', ' ')}"])
        return reasons.gather(np.isnan(self.numbers(role)).astype(int) + self.blank(role))

    def close(self, ids: pl.Series) -> pl.DataFrame:
        """The row notes. Fills count, and become assumptions, only for rows that are planned."""
        notes = list(self._set_aside)
        for role, filled in self._filled:
            used = filled.filter(self.kept[filled["index"].to_numpy()])
            if len(used):
                value = f"{used['action'][0]} ({len(used):,} of {self.kept.sum():,} sections)"
                name = f"missing or impossible {role.replace('_', ' ')}"
                self.assumptions.append(Assumption(name, value, ASSUMED))
                notes.append(used)
        table = pl.concat(notes).sort("index", maintain_order=True)
        at = table["index"]
        table = table.with_columns(row=self.table.rows.gather(at), section_id=ids.gather(at))
        return table.select(ROW_NOTE_SCHEMA.names()).cast(ROW_NOTE_SCHEMA)

    def _notes(self, rows: Bools, role: str, reason: str | pl.Series, action: str) -> pl.DataFrame:
        at = np.flatnonzero(rows)
        return pl.DataFrame({"index": at, "value": self.text(role).gather(at)}).with_columns(
            column=pl.lit(self.columns.get(role, role)),
            reason=pl.lit(reason) if isinstance(reason, str) else reason.gather(at),
            action=pl.lit(action),
        )


def within(values: Floats, limits: tuple[float, float]) -> Floats:
    """The values, with NaN in place of those outside the limits."""
    return np.where((values >= limits[0]) & (values <= limits[1]), values, np.nan)


def known(values: Floats) -> Bools:
    return ~np.isnan(values)
