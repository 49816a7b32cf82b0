"""`paveplan risk`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from paveplan.base.faults import Faults
from paveplan.cli.commands.needs import TargetFlags
from paveplan.cli.no_budget import load_without_budget
from paveplan.cli.options import DEFAULT_OUT, Out, SearchFlags, StudyFlags, StudyPath
from paveplan.write.console import say_lines


def risk(
    study: StudyPath,
    work_plan: Annotated[
        Path | None,
        Argument(metavar="[WORK_PLAN]", help="The plan to simulate. Default: plan first."),
    ] = None,
    *,
    target: TargetFlags,
    runs: Annotated[str, Option(metavar="N", help="How many futures to simulate.")] = "1000",
    seed: Annotated[str, Option(metavar="N", help="The same seed gives the same futures.")] = "0",
    flags: StudyFlags,
    search: SearchFlags,
    out: Out = DEFAULT_OUT,
) -> None:
    """Simulate a plan: bands on condition, and the chance of missing a target."""
    from paveplan.analyses.risk import files
    from paveplan.analyses.risk import run as analysis
    from paveplan.analyses.risk import text as words
    from paveplan.analyses.targets import read_targets
    from paveplan.planning.api import load_study
    from paveplan.planning.folder import check_plan_folder
    from paveplan.planning.study_summary import study_lines
    from paveplan.write.progress import showing_progress
    from paveplan.write.staging import check_folder

    faults = Faults()
    with faults.gathering():
        settings = search.settings()
    with faults.gathering():
        analysis.read_draws(runs, seed)
    with faults.gathering():
        check_folder(out, files.FILES)
        if work_plan is None:
            check_plan_folder(out, [study])
    with faults.gathering():
        if work_plan is None:
            loaded = load_study(study, **flags.overrides())
        else:
            loaded = load_without_budget(load_study, study, flags)
        read_targets(loaded.problem, **asdict(target))
    faults.raise_any()
    if work_plan is None:
        say_lines([*study_lines(loaded), ""])
    else:
        # The heading tells of a budget and an objective, and a given plan is held to neither.
        lines = study_lines(loaded, "the bad_rows.csv that paveplan plan writes")
        say_lines([*lines[lines.index("") + 1 :], ""])
    with showing_progress(loaded.problem) as progress:
        result = analysis.risk(
            loaded, work_plan, **asdict(target), runs=runs, seed=seed, **settings, progress=progress
        )
    say_lines(words.terminal_lines(result, files.write_risk(result, out)))
