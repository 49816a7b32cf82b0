"""Record the installed release: `python -m tests.release.record`. README.md has the steps."""

import json
import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import paveplan
from tests.release import observe
from tests.release.releases import HERE, Release, run_to


def write_stored_files(release, scratch):
    """Keep the files that the release writes and that users keep."""
    Path("written").mkdir(exist_ok=True)
    for name, recipe in release.cases["written"].items():
        line, output = recipe.split(" > ")
        # Beside `written`, so that a study's path to its inventory holds there too.
        run_to("scratch", line)
        shutil.move(Path("scratch", output), Path("written", name))
        shutil.move("scratch", scratch / f"written_{name}")


def studies(release):
    Path("plans").mkdir(exist_ok=True)
    for path in sorted(path for each in release.cases["studies"] for path in Path().glob(each)):
        study = paveplan.load_study(path)
        best, work_plan = paveplan.plan(study, jobs=1, rule_costs=False), observe.plan_of(path)
        best.work_plan.select("section_id", "year", "treatment").write_csv(work_plan)
        evaluation = observe.evaluation(study, work_plan)
        yield path.as_posix(), {"optimum": [best.benefit, best.bound], "evaluation": evaluation}


def runs(release, scratch):
    """A file with the same shape as an earlier one is recorded as that one's [run, file]."""
    first = {}
    for name, case in release.cases["runs"].items():
        out = scratch / f"run_{name}"
        run_to(out, case["line"])
        files = {}
        for file, shape in observe.output_shapes(out).items():
            source = first.setdefault(json.dumps(shape), [name, file])
            files[file] = shape if shape is None or source == [name, file] else source
        figures, optima = observe.output_figures(out, case), observe.output_optima(out, case)
        yield name, {"files": files, "figures": figures, "optima": optima}


def results(release, scratch):
    for function in (*release.program["NOT_WRITTEN"], *release.program["WRITTEN"]):
        name = function.__name__
        yield name, observe.result(release, name, scratch / f"result_{name}")


def as_text(value, depth=2, indent=""):
    """JSON with a line for each entry of the outer tables, and nine digits to a figure."""
    if not (depth and value and isinstance(value, dict)):
        short = json.loads(json.dumps(value), parse_float=lambda text: float(f"{float(text):.9g}"))
        return json.dumps(short, separators=(",", ":"), allow_nan=False)
    inner = indent + " "
    lines = [f"{inner}{json.dumps(k)}: {as_text(v, depth - 1, inner)}" for k, v in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def main():
    release = Release(HERE.resolve() / paveplan.__version__)
    folder = release.folder / "recorded"
    if folder.exists():
        sys.exit(f"{paveplan.__version__} is already recorded, and a record is never replaced.")
    with TemporaryDirectory() as temporary, chdir(release.folder / "files"):
        scratch = Path(temporary)
        write_stored_files(release, scratch)
        topics = {
            "names": ({name: observe.signature(name) for name in paveplan.__all__}, 1),
            "commands": ({name: observe.usage(name) for name in ("", *observe.commands())}, 2),
            "studies": (dict(studies(release)), 2),
            "runs": (dict(runs(release, scratch)), 3),
            "results": (dict(results(release, scratch)), 2),
        }
    folder.mkdir()
    for topic, (value, depth) in topics.items():
        (folder / f"{topic}.json").write_bytes(as_text(value, depth).encode() + b"\n")


if __name__ == "__main__":
    main()
