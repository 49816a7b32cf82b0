"""The tables of one design's maintenance: given strategies, the best one, and its revisions."""

from typing import Any

import numpy as np
import polars as pl

from deterioration.layered.design import Design
from optimizer.patching.evaluate import Score, score
from optimizer.patching.model import OVERLAY, PatchingProblem
from optimizer.patching.replan import Revision, replan
from optimizer.patching.search import EDGES, Best, search
from paveplan.read.cases.structure.case import Case
from paveplan.read.cases.structure.maintenance import BEST, REPLANNED

_PROOF = ("net_benefit", "bound", "gap", "exact")
_SCORE = ("benefit", "cost", "net_benefit", "life_added_years", "cost_per_year_added")
_SHOWN = ("cracked_per_1000", "rut_in", "slope_variance", "psi", "reliability")
_COLUMNS = {
    "designs": (*_PROOF, "cost", "life_added_years", "margin", "net_value"),
    "strategies": ("strategy", *_SCORE, "budget_surplus", "fits_budget"),
    "patching": (
        *("strategy", "year", "action", "patched_share", "cost", "discounted_cost"),
        *(f"{name}_{when}" for name in _SHOWN for when in ("before", "after")),
    ),
    "replans": ("year", "counted_loads_per_day", "growth", "action", "patched_share", *_PROOF),
}
# Every other column holds floats.
_TYPES = {"strategy": str, "action": str, "year": int, "exact": bool, "fits_budget": bool}


def patching_tables(case: Case, design: Design) -> dict[str, pl.DataFrame]:
    """Without maintenance the tables are empty, and the design's own row is null."""
    rows = _rows(case, design)
    return {
        name: pl.DataFrame(rows.get(name), {key: _TYPES.get(key, float) for key in columns})
        for name, columns in _COLUMNS.items()
    }


def _rows(case: Case, design: Design) -> dict[str, list[dict[str, Any]]]:
    if (work := case.maintenance) is None:
        return {"designs": [dict.fromkeys(_COLUMNS["designs"])]}
    problem = PatchingProblem(design.wear, case.serviceability, case.loads_per_day, work.terms)
    known, edges = list(work.strategies.values()), round(EDGES * work.effort)
    given = {name: score(problem, actions) for name, actions in work.strategies.items()}
    best = search(problem, known, edges=edges)
    scores = given | {BEST: best.score}
    years = [row for name, one in scores.items() for row in _years(name, problem, one)]
    revisions = []
    if work.counted_loads_per_day:
        known.append(best.score.course.actions.tolist())
        revisions = replan(problem, work.counted_loads_per_day, work.done, known, edges)
        years += _years(REPLANNED, revisions[-1].problem, revisions[-1].best.score)
    return {
        "designs": [_outcome(best, given)],
        "strategies": [_scored(name, one) for name, one in scores.items()],
        "patching": years,
        "replans": [_revised(one) for one in revisions],
    }


def _proof(best: Best) -> dict[str, Any]:
    return dict(
        zip(_PROOF, (best.score.net_benefit, best.bound, best.gap, best.exact), strict=True)
    )


def _outcome(best: Best, given: dict[str, Score]) -> dict[str, Any]:
    rivals = [one.net_benefit for one in given.values() if one.fits_budget]
    return _proof(best) | {
        "cost": best.score.cost,
        "life_added_years": best.score.life_added_years,
        "margin": best.score.net_benefit - max(rivals) if rivals else None,
        "net_value": float(best.score.course.user_value.sum()) - best.score.cost,
    }


def _scored(name: str, one: Score) -> dict[str, Any]:
    figures = (*_SCORE, "budget_surplus", "fits_budget")
    return {"strategy": name} | {figure: getattr(one, figure) for figure in figures}


def _action(action: float) -> dict[str, Any]:
    if action == OVERLAY:
        return {"action": "overlay", "patched_share": 0.0}
    return {"action": "patch" if action else "none", "patched_share": float(action)}


def _years(name: str, problem: PatchingProblem, one: Score) -> list[dict[str, Any]]:
    course, scale = one.course, problem.serviceability
    columns = {"cost": course.cost, "discounted_cost": course.cost * problem.discounts}
    for when, distress in (("before", course.before), ("after", course.after)):
        psi, variance = scale.moments(distress)
        figures = distress._asdict() | {"psi": psi, "reliability": scale.reliability(psi, variance)}
        columns |= {f"{figure}_{when}": np.asarray(figures[figure]) for figure in _SHOWN}
    return [
        {"strategy": name, "year": year + 1, **_action(action)}
        | {column: float(values[year]) for column, values in columns.items()}
        for year, action in enumerate(course.actions)
    ]


def _revised(revision: Revision) -> dict[str, Any]:
    index = revision.year - 1
    return {
        "year": revision.year,
        "counted_loads_per_day": float(revision.problem.loads_per_day[index]),
        "growth": revision.growth,
        **_action(revision.best.score.course.actions[index]),
        **_proof(revision.best),
    }
