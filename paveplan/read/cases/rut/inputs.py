"""One input's mean and variance: given, or from measurements in the case or in a table."""

from dataclasses import dataclass, field
from pathlib import Path

from deterioration.errors import Fault, InputError, refuse
from deterioration.rutting.road import MOST_MEAN, Uncertain
from paveplan.base.faults import Faults
from paveplan.read.cases.rut.schema import InputSpec
from paveplan.read.tables import Table, read_table
from paveplan.read.toml.document import Key
from paveplan.read.toml.findings import Findings, choose_from, shown

# Each way to give an input, by its leading key, with the keys that may go with it.
_WAYS = {
    "mean": ("variance", "standard_deviation"),
    "measurements": (),
    "file": ("column", "sheet", "decimal", "encoding"),
}


@dataclass
class InputReader:
    """Reads inputs, with faults to `findings`. `files` are the tables that it opened."""

    findings: Findings
    folder: Path
    files: list[Path] = field(default_factory=list)

    def read(self, spec: InputSpec | None, key: Key) -> Uncertain | None:
        if spec is None or self.findings.is_faulty(key):
            self.findings.missing(key, "Give a number, a mean and variance, or measurements")
            return None
        given = spec.given()
        way = next((way for way in _WAYS if way in given), None)
        if way is None:
            self.findings.fault(key, "there is no value here", "Give mean, measurements or file")
        elif extra := [name for name in given if name not in (way, *_WAYS[way])]:
            self.findings.fault((*key, extra[0]), f"this does not go with {way}", "Remove one")
        elif spec.measurements is not None:
            return Uncertain.measured(spec.measurements)
        elif spec.mean is not None:
            return self._from_moments(spec.mean, spec, key)
        else:
            return self._from_file(spec, key)
        return None

    def _from_moments(self, mean: float, spec: InputSpec, key: Key) -> Uncertain | None:
        if spec.variance is not None and spec.standard_deviation is None:
            return Uncertain(mean, spec.variance)
        if spec.standard_deviation is not None and spec.variance is None:
            return Uncertain(mean, spec.standard_deviation**2)
        remedy = "Give one of them, or a plain number for an exact value"
        self.findings.fault(key, "a mean needs either variance or standard_deviation", remedy)
        return None

    def _from_file(self, spec: InputSpec, key: Key) -> Uncertain | None:
        path = self.folder / str(spec.file)
        self.files.append(path)
        try:
            table = read_table(path, sheet=spec.sheet, decimal=spec.decimal, encoding=spec.encoding)
            notes = (f"{table.file_name}: {note}" for note in table.notes)
            self.findings.notes += [note for note in notes if note not in self.findings.notes]
            name = spec.column or str(key[-1])
            if (column := table.find(name)) is None:
                problem = f"{table.file_name} has no column {shown(name)}"
                raise refuse(self.findings.place(key), problem, choose_from(name, table.columns))
            measured = Uncertain.measured(_measurements(table, column))
            self.findings.notes += [f"{table.file_name}: {note}" for note in table.number_notes()]
            return measured
        except InputError as error:
            self.findings.faults_under(key, error.faults)
            return None


def _measurements(table: Table, column: str) -> list[float]:
    """The column's positive numbers. Blanks are skipped, since columns may differ in length."""
    cells = zip(table.rows, table.cells[column], table.numbers(column), strict=True)
    filled = [(row, text, number) for row, text, number in cells if text is not None]
    faults = Faults(
        Fault(table.place(row, column), f"{shown(text)} is not a measurement", "Give one above 0")
        for row, text, number in filled
        if number is None or not 0 < number <= MOST_MEAN
    )
    faults.raise_any()
    if len(filled) < 2:
        problem = "a variance needs two measurements or more"
        raise refuse(table.place(column=column), problem, "Add some, or give a mean and variance")
    return [number for _, _, number in filled]
