"""`paveplan compare`."""

from contextlib import nullcontext
from typing import Annotated

from typer import Option

from paveplan.base.faults import Faults
from paveplan.cli.head_start import head_start
from paveplan.cli.options import DEFAULT_OUT, Out, SearchFlags, StudyFlags, StudyPath

Budgets = Annotated[
    str | None,
    Option(metavar="AMOUNTS", help="Yearly budgets: 0,2M,4M, or shares of the study's: 50%,100%."),
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Search on this Dask cluster: tcp://HOST:8786.")
]


def compare(
    study: StudyPath,
    flags: StudyFlags,
    search: SearchFlags,
    budgets: Budgets = None,
    scheduler: Scheduler = None,
    out: Out = DEFAULT_OUT,
) -> None:
    """Compare budgets, the study's scenarios, and rules of thumb.

    With no --budgets and no scenarios, it sweeps from nothing to twice the study's budget.
    Ctrl-C stops the searches and writes the best plans so far.
    """
    faults, settings = Faults(), {}
    with faults.gathering():
        settings = search.settings()
    is_local = bool(settings) and scheduler is None
    with head_start(study, settings["jobs"]) if is_local else nullcontext():
        from paveplan.analyses.compare.files import check_destination, write_comparison
        from paveplan.analyses.compare.lineup import line_up
        from paveplan.analyses.compare.plan_folders import plan_folders
        from paveplan.analyses.compare.run import compare_lineup
        from paveplan.analyses.compare.terminal import comparison_lines
        from paveplan.planning.study_summary import study_lines
        from paveplan.write.console import say_lines
        from paveplan.write.progress import showing_progress

        with faults.gathering():
            lineup = line_up(study, budgets, flags.overrides())
            check_destination(lineup, out)
    faults.raise_any()
    base = lineup.base.study
    say_lines([*study_lines(base, "each scenario's bad_rows.csv"), *lineup.notes])
    # Under a time limit, or on one core, the searches have the processor to themselves.
    writes_early = settings["time_limit"] is None and settings["jobs"] != 1
    with plan_folders(out, settings["jobs"]) as plans:
        with showing_progress(base.problem) as progress:
            comparison = compare_lineup(
                lineup,
                scheduler=scheduler,
                progress=progress,
                ready=plans.begin if writes_early else None,
                **settings,
            )
        with showing_progress(base.problem, "Writing each scenario's folder"):
            write_comparison(comparison, out, plans)
    say_lines(comparison_lines(comparison, out))
