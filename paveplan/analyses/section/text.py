"""A section's result in sentences and tables, for the page and the terminal alike."""

from typing import Any

import polars as pl

from optimizer.section.forecast import LONGEST_LIFE_YEARS
from paveplan.analyses.section.result import NO_WORK, POLICY, SEQUENCE, SectionResult
from paveplan.base.wording import (
    benefit_text,
    condition_text,
    money,
    percent,
    plural,
    three_figures,
)
from paveplan.planning.report.answer import period, scale_name, spoken
from paveplan.planning.report.basis import area_unit
from paveplan.write.pages import Table

STRATEGY_NAMES = {NO_WORK: "No work", SEQUENCE: "Fixed sequence", POLICY: "With inspections"}
_ROUNDING = 1e-9
_WORTH_SAYING = 0.005


def description(result: SectionResult) -> str:
    problem, study = result._alone, result.study
    sections, age_years = problem.sections, int(problem.sections.survey_age_years[0])
    surveyed = f" in {problem.start_year - age_years}" if age_years else ""
    cap = "no spending limit" if result.cap is None else f"at most {money(result.cap)} in any year"
    return (
        f"Family {spoken(problem.families[0].name)}, {sections.area[0]:,.0f} {area_unit(study)}, "
        f"{sections.aadt[0]:,.0f} vehicles a day, condition {sections.condition[0]:g} "
        f"({scale_name(problem.scale)}){surveyed}. Planned on its own for {period(study)}, "
        f"with {cap}."
    )


def headline(result: SectionResult) -> str:
    if not result.sequence.is_empty():
        jobs = [f"{spoken(name)} in {year}" for year, name in result.sequence[:, :2].iter_rows()]
        rest = jobs[1:] if len(jobs) < 4 else [f"{len(jobs) - 1} more jobs"]
        return f"Best: {', then '.join([jobs[0], *rest])}."
    if not result.runners_up.is_empty():
        cost = result._alone.objective == "cost"
        return f"Best: no work. No allowed job {'saves more than it costs' if cost else 'helps'}."
    within = "" if result.cap is None else " within the cap"
    return f"No treatment is allowed{within} at its expected condition in any year."


def worth(result: SectionResult) -> str:
    benefit = benefit_text(result.benefit, result._alone)
    figures = f"savings of {money(result.savings)} for work of {money(result.treatment_cost)}"
    if result._alone.objective == "cost":
        return f"Benefit {benefit}: {figures}, in present value."
    return f"Benefit {benefit} of mean condition, with {figures} in present value."


def life(result: SectionResult) -> str:
    years, lasting = result.expected_life_years, percent(result._lasting)
    ever = f"fair or better for over {LONGEST_LIFE_YEARS} years"
    if years is None:
        return f"With no work, the chance that it stays {ever} is {lasting}."
    text = f"With no work it is expected to stay fair or better for {years:.1f} years."
    if result._lasting < _WORTH_SAYING:
        return text
    return f"{text} That leaves out the {lasting} of cases that its model keeps {ever}."


def inspections(result: SectionResult) -> list[str]:
    """What inspecting is worth, and why where that is less than nothing."""
    problem = result._alone
    benefit = dict(result.strategies["strategy", "benefit"].iter_rows())
    gain = benefit[POLICY] - benefit[SEQUENCE]
    amount = benefit_text(abs(gain), problem)
    if abs(gain) <= _ROUNDING * (1 + abs(benefit[SEQUENCE])):
        return ["Inspecting every year adds nothing to the benefit of the fixed sequence."]
    if gain > 0:
        return [
            f"Inspecting every year, and acting on what is found, adds {amount} to the benefit, "
            "before the cost of the inspections."
        ]
    at_stake = (1 - pl.col("chance_in_range")) * pl.col("savings").abs()
    job = result.sequence.sort(at_stake).row(-1, named=True)
    return [
        f"With inspections the benefit is {amount} lower, because the rules are then stricter.",
        "A fixed job is allowed when the expected condition is in its range, and is credited "
        "whatever the true condition; after an inspection, the condition found must be in range.",
        f"The {spoken(job['treatment'])} of {job['year']} has a {percent(job['chance_in_range'])} "
        "chance of finding the road in its range, so the fixed sequence may be overrated.",
    ]


def long_run(result: SectionResult) -> str:
    problem = result._alone
    if result.long_run_yearly_cost is None:
        mean = condition_text(result.long_run_mean_condition or 0.0, problem.scale)
        return f"Kept for ever under it, its condition averages {mean}."
    return (
        f"Kept for ever under it, at {problem.start_year}'s traffic, its work, "
        f"upkeep and user cost come to a level {money(result.long_run_yearly_cost)} a year."
    )


def ratio_text(ratio: float | None) -> str:
    return "–" if ratio is None else three_figures(ratio)


def sequence_table(result: SectionResult) -> Table:
    scale = result._alone.scale
    rows = [
        [
            str(job["year"]),
            spoken(job["treatment"]),
            money(job["cost"]),
            " → ".join(condition_text(job[f"condition_{t}"], scale) for t in ("before", "after")),
            money(job["savings"]),
            ratio_text(job["savings_cost_ratio"]),
            percent(job["chance_in_range"]),
        ]
        for job in result.sequence.iter_rows(named=True)
    ]
    header = ["Year", "Treatment", "Cost", "Condition", "Savings", "Savings/cost", "In range"]
    note = (
        "Costs are in each year's money, and savings in present value. In range is the chance "
        "that the road's true condition will then suit the treatment."
    )
    return Table("The best sequence", header, rows, header[2:], note)


def runners_up_table(result: SectionResult) -> Table:
    rows = [[str(row["rank"]), *_compared(result, row)] for row in result.runners_up.to_dicts()]
    header = ["Rank", "Gives up", "Savings/cost", "Sequence"]
    return Table("The next-best sequences", header, rows, header[1:3])


def alternatives_table(result: SectionResult) -> Table:
    rows = [
        [spoken(row["sequence"][0]["treatment"]), *_compared(result, row)]
        for row in result.alternatives.to_dicts()
    ]
    header = ["First job", "Gives up", "Savings/cost", "Best sequence"]
    return Table("If it began with another treatment", header, rows, header[1:3])


def delays_table(result: SectionResult) -> Table:
    rows = []
    for row in result.delays.to_dicts():
        same_job = row["same_job_gives_up"]
        gives_up, ratio, sequence = _compared(result, row)
        kept = "not allowed" if same_job is None else benefit_text(same_job, result._alone)
        rows.append([plural(row["delay_years"], "year"), gives_up, kept, ratio, sequence])
    header = ["Delay", "Gives up", "With same job", "Savings/cost", "Best sequence then"]
    note = (
        "No work is done until the delay is over, and the rest is then planned afresh. With same "
        "job is what is given up if the first job is kept, and done just as the delay ends."
    )
    return Table("Delaying the first job", header, rows, header[1:4], note)


def _compared(result: SectionResult, row: dict[str, Any]) -> list[str]:
    jobs = [f"{job['year']} {spoken(job['treatment'])}" for job in row["sequence"]]
    return [
        benefit_text(row["gives_up"], result._alone),
        ratio_text(row["savings_cost_ratio"]),
        ", ".join(jobs) or "no work",
    ]


def strategies_table(result: SectionResult) -> Table:
    problem, ways = result._alone, result.strategies
    rows = [
        ["Work", *map(money, ways["treatment_cost"])],
        ["Upkeep and user cost", *map(money, ways["running_cost"])],
        ["Less salvage", *map(money, ways["salvage"])],
        ["Expected cost", *map(money, ways["expected_cost"])],
        ["Benefit", *(benefit_text(value, problem) for value in ways["benefit"])],
        ["Mean condition", *(condition_text(v, problem.scale) for v in ways["mean_condition"])],
        ["Years begun fair or better", *(f"{years:.1f}" for years in ways["years_fair_or_better"])],
    ]
    header = [period(result.study), *(STRATEGY_NAMES[name] for name in ways["strategy"])]
    note = "Money is in present value. Salvage is what the pavement is worth at the end"
    note += (
        ", so a cost below zero means that it is worth more than all that was spent."
        if ((ways["expected_cost"] < 0).any())
        else "."
    )
    return Table("With and without inspections", header, rows, header[1:], note)
