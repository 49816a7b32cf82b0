"""What the installed paveplan shows of itself, as plain data. Recording and testing share this."""

import csv
import inspect
import json
import re
import tomllib
import zipfile
from collections.abc import Mapping
from functools import reduce
from numbers import Real
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import polars as pl

import paveplan
from tests.release.releases import run

# Figures that depend on the search, on random draws or on the release, and so are never pinned.
UNPINNED = re.compile(
    r"format|bound|gap|marginal_benefit|chance_of_missing|.*_simulated|.*_p\d\d"
    r"|(mean_condition|share_poor)_sd"
)
PLAN_FIGURES = ("benefit", "savings", "treatment_cost", "savings_cost_ratio", "mean_condition_now")
FORECAST = ("year", "mean_condition", "share_good", "share_poor", "backlog")


def signature(name):
    """A function's [name, kind, default] by parameter, or a class's built-in bases."""
    member = getattr(paveplan, name)
    if inspect.isclass(member):
        return [base.__name__ for base in member.__mro__ if base.__module__ == "builtins"]
    return [
        [
            each.name,
            each.kind.name,
            "required" if each.default is each.empty else repr(each.default),
        ]
        for each in inspect.signature(member).parameters.values()
    ]


def _help_entries(command, heading):
    """Each entry under a heading of the help, as its term and its description."""
    status, text = run(*command.split(), "--help")
    assert status == 0, text
    block = re.search(rf"^{heading}:\n((?: .*\n)*)", text, re.MULTILINE)
    entries = re.split(r"^  (?=\S)", block[1], flags=re.MULTILINE)[1:] if block else []
    parts = [re.split(r"\s{2,}|\n", entry, maxsplit=1) for entry in entries]
    return [(term, " ".join(description.split())) for term, description in parts]


def commands():
    return [term for term, _ in _help_entries("", "Commands")]


def usage(command):
    """A command's arguments and flags, as its help gives them."""
    arguments = [
        {"required": "[required]" in description, "repeats": "..." in term}
        for term, description in _help_entries(command, "Arguments")
    ]
    flags = {}
    for term, description in _help_entries(command, "Options"):
        words = term.replace(",", " ").replace(" / ", " ").split()
        form = "switch" if words[-1].startswith("-") else "value"
        if default := re.search(r"\[default: (.*?)\]", description):
            form += f", default {default[1]}"
        if "required]" in description:
            form += ", required"
        flags |= {word: form for word in words if word.startswith("-")}
    return {"arguments": arguments, "flags": flags}


def shape(value):
    """The names and types in a value, without its figures. None stands for an unknown type."""
    if value is None:
        return None
    if isinstance(value, bool | str | Real):
        return "bool" if isinstance(value, bool) else "text" if isinstance(value, str) else "number"
    if isinstance(value, pl.DataFrame):
        types = {name: _column_type(dtype) for name, dtype in value.schema.items()}
        return {"<columns>": value.columns, "<types>": list(types.values())}
    if isinstance(value, nx.Graph):
        nodes, edges = value.nodes(data=True), value.edges(data=True)
        parts = {"nodes": [node[-1] for node in nodes], "edges": [edge[-1] for edge in edges]}
        return shape({"graph": value.graph} | parts)
    if isinstance(value, Mapping):
        return {str(key): shape(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [reduce(_merged, map(shape, value), None)]
    return None


def _column_type(dtype):
    if dtype.is_numeric():
        return "integer" if dtype.is_integer() else "number"
    return {pl.Boolean: "bool", pl.List: "list", pl.Null: None}.get(dtype.base_type(), "text")


def _merged(one, other):
    if isinstance(one, dict) and isinstance(other, dict):
        return {key: _merged(one.get(key), other.get(key)) for key in one | other}
    if isinstance(one, list) and isinstance(other, list):
        return [_merged(one[0], other[0])]
    return other if one is None else one


def _attribute(value, name):
    return getattr(value[0] if isinstance(value, list | tuple) else value, name)


def result(release, name, out):
    """The shapes of the attributes that a stored program uses, and the files of its result."""
    function = release.program[name]
    value, attributes = function()
    seen = {path: shape(reduce(_attribute, path.split("."), value)) for path in attributes.split()}
    if function in release.program["WRITTEN"]:
        paths = paveplan.write_outputs(value, out)
        seen["<files>"] = dict.fromkeys(paths)
        assert all(path.exists() for path in paths.values())
    return seen


def _rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def _file_shape(path):
    if path.suffix == ".csv":
        return {"<columns>": _rows(path)[0]}
    if path.suffix in (".json", ".geojson"):
        return shape(json.loads(path.read_text("utf-8")))
    if path.suffix == ".graphml":
        return shape(nx.read_graphml(path))
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as workbook:
            sheets = ElementTree.fromstring(workbook.read("xl/workbook.xml")).findall(".//{*}sheet")
        return dict.fromkeys(sheet.get("name") for sheet in sheets)
    if path.name == "families.toml":
        return shape(tomllib.loads(path.read_text("utf-8")))
    assert path.stat().st_size
    return None


def output_shapes(out):
    files = sorted(path for path in out.rglob("*") if path.is_file())
    return {path.relative_to(out).as_posix(): _file_shape(path) for path in files}


def _records(path):
    if path.suffix == ".json":
        return json.loads(path.read_text("utf-8"))
    return pl.read_csv(path, infer_schema_length=None).to_dicts()


def _numbers(value):
    """The numbers in a document. A table keeps a few rows, spread from its first to its last."""
    if isinstance(value, dict):
        found = {key: _numbers(item) for key, item in value.items() if not UNPINNED.fullmatch(key)}
        return {key: item for key, item in found.items() if item not in (None, {}, [])}
    if isinstance(value, list):
        last = len(value) - 1
        rows = [value[i] for i in sorted({last * third // 3 for third in range(4)}) if value]
        if rows and all(isinstance(row, dict) for row in rows):
            rows = [_numbers(row) for row in rows]
            names = dict.fromkeys(name for row in rows for name in row)
            return {name: [row.get(name) for row in rows] for name in names}
        return [number for number in map(_numbers, rows) if number is not None]
    return value if isinstance(value, Real) else None


def output_figures(out, case):
    return {name: _numbers(_records(out / name)) for name in case.get("figures", ())}


def output_optima(out, case):
    """The benefit and bound of each plan that the run searched for."""
    optima = {}
    for name in case.get("optimum", ()):
        records = _records(out / name)
        if name == "needs.json":
            # The least budget is a minimum, so its signs are turned.
            records = {"benefit": -records["budget"], "bound": -records["least_possible"]}
        for row in records if isinstance(records, list) else [records]:
            optima[row.get("scenario", name)] = [row["benefit"], row["bound"]]
    return optima


def plan_of(study_path):
    """Where a study's stored work plan is."""
    path = Path(study_path)
    return Path("plans", f"{path.parent.name if path.stem == 'study' else path.stem}.csv")


def evaluation(study, work_plan):
    scored = paveplan.evaluate(study, work_plan)
    figures = {name: getattr(scored, name) for name in PLAN_FIGURES}
    return figures | {
        "units": study.units,
        "years": scored.years.select("budget", "spend", *FORECAST).to_dict(as_series=False),
        "do_nothing": scored.do_nothing.select(FORECAST[1:]).to_dict(as_series=False),
        "sections": scored.sections.select("area", "condition_end").to_dict(as_series=False),
        "limits": scored.limits.select("least", "most", "planned").to_dict(as_series=False),
    }
