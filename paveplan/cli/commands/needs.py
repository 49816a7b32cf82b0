"""`paveplan needs`, and the flags that state a target."""

from dataclasses import asdict, dataclass, replace
from typing import Annotated

from typer import Option

from paveplan.base.faults import Faults
from paveplan.cli.no_budget import load_without_budget
from paveplan.cli.options import DEFAULT_OUT, Out, SearchFlags, StudyFlags, StudyPath, Text
from paveplan.write.console import say_lines, warn


@dataclass(frozen=True)
class TargetFlags:
    """Flags that state a target for the whole network."""

    condition: Annotated[Text, Option(metavar="MEAN", help="A mean condition to reach: 70.")] = None
    poor: Annotated[Text, Option(metavar="SHARE", help="The most area that is poor: 10%.")] = None
    hold: Annotated[bool, Option("--hold", help="Keep today's mean in every year.")] = False
    by: Annotated[Text, Option(metavar="YEAR", help="The target's year. Default: the last.")] = None
    from_year: Annotated[
        Text, Option("--from", metavar="YEAR", help="Require it in every year from this one.")
    ] = None


def needs(
    study: StudyPath,
    target: TargetFlags,
    flags: StudyFlags,
    search: SearchFlags,
    out: Out = DEFAULT_OUT,
) -> None:
    """Find the least level yearly budget that meets a target.

    With no target, find the need with no budget limit. The study needs no budget.
    """
    from paveplan.analyses.needs import files
    from paveplan.analyses.needs import run as analysis
    from paveplan.analyses.needs.result import explanation, headline
    from paveplan.analyses.targets import read_targets
    from paveplan.planning.api import load_study
    from paveplan.planning.folder import check_plan_folder
    from paveplan.planning.result_summary import file_lines, result_lines
    from paveplan.planning.study_summary import study_lines
    from paveplan.read.study.rules.funds import with_notes_on_funds
    from paveplan.write.progress import showing_progress
    from paveplan.write.staging import check_folder

    faults = Faults()
    with faults.gathering():
        settings = search.settings()
    with faults.gathering():
        check_plan_folder(out, [study])
        check_folder(out, [files.NEEDS])
    with faults.gathering():
        loaded = load_without_budget(load_study, study, flags)
        read_targets(loaded.problem, **asdict(target))
    faults.raise_any()
    if flags.budget is not None:
        warn("--budget is not used: needs finds the budget.")
    with showing_progress(loaded.problem) as progress:
        result = analysis.needs(loaded, **asdict(target), **settings, progress=progress)
    written = files.write_needs(result, out)
    read = study_lines(with_notes_on_funds(replace(loaded, problem=result.plan.study.problem)))
    answer = [f"{headline(result)}.", *(f"  {line}" for line in explanation(result))]
    # The answer is said again, since the plan's tables push it off the screen.
    say_lines([*answer, "", *read, *result_lines(result.plan), "", answer[0], *file_lines(written)])
