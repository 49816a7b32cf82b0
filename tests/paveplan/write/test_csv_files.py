"""Files are read back with the standard library; expected values are hand arithmetic."""

import json

import numpy as np
import polars as pl

from paveplan.write.csv_files import write_csv
from paveplan.write.json_files import write_json
from tests.files import read_rows


def test_no_text_runs_as_a_formula(tmp_path):
    risky = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\tx", "\rx", "-", "-1\n=A1"]
    plain = ["-12", "+1.5e3", "007", 'a,"b"', "Peña", "a=b"]
    table = pl.DataFrame({"=name": risky + plain, "'=name ": "x", "^a,\r.*$": -1.5})
    write_csv(table, tmp_path / "t.csv")
    rows = read_rows(tmp_path / "t.csv")
    assert [row["'=name"] for row in rows] == ["'" + text for text in risky] + plain
    assert {row["^a,\r.*$"] for row in rows} == {"-1.5"}


def test_json_has_null_for_what_is_not_a_number(tmp_path):
    write_json({"years": [{"a": float("nan")}], "b": np.float64("inf")}, tmp_path / "s.json")
    assert json.loads((tmp_path / "s.json").read_text()) == {"years": [{"a": None}], "b": None}
