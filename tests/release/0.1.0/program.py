"""A program written against 0.1.0. Each function returns a result and its documented attributes.

A dot reaches into an attribute, and into the first item of a sequence.
"""

import polars as pl

import paveplan

FAULT = ("place", "problem", "remedy")
RESULT = """benefit bound gap stopped savings treatment_cost savings_cost_ratio mean_condition_now
    breaches work_plan sections years do_nothing conditions funds split limits rule_costs
    study.title"""
FITTED = "tables figures families warnings notes"


def each(attribute, names):
    return " ".join(f"{attribute}.{name}" for name in names)


def plain():
    return paveplan.load_study("studies/plain.toml")


def load_study():
    study = paveplan.load_study(
        "studies/wear_matrices.toml", budget="80k", years=3, traffic={"local": 800}
    )
    return study, "title units notes " + each("assumptions", ("name", "value", "source"))


def demo_study():
    return paveplan.demo_study(), "title units notes assumptions"


def plan():
    study = paveplan.load_study("studies/every_output.toml")
    return paveplan.plan(study, gap=0.001, time_limit=60, jobs=1, rule_costs=True), RESULT


def progress():
    reports = []
    paveplan.plan(plain(), jobs=1, progress=reports.append)
    return reports[0], "stage benefit bound"


def evaluate():
    jobs = pl.DataFrame({"section_id": ["007"], "year": [2027], "treatment": ["overlay"]})
    result = paveplan.evaluate(plain(), jobs, allow_breaches=True)
    return result, "benefit gap stopped " + each("breaches", FAULT)


def input_error():
    try:
        paveplan.load_study("roads.csv", budget="plenty")
    except paveplan.InputError as error:
        return error, each("faults", FAULT)


def infeasible_error():
    try:
        paveplan.plan(paveplan.load_study("impossible.toml"), jobs=1)
    except paveplan.InfeasibleError as error:
        return error, each("faults", FAULT)


def compare():
    wet = {"wet": {"wear_factor": 1.4}}
    result = paveplan.compare("studies/plain.toml", ["50%", "60k"], scenarios=wet, jobs=1, years=3)
    return result, "scenarios years baselines deferral common_jobs results"


def needs():
    result = paveplan.needs(paveplan.load_study("studies/workbook.toml"), hold=True, jobs=1)
    return result, "targets budget least_possible within proven plan.work_plan unlimited.years"


def risk():
    result = paveplan.risk(plain(), poor=0.15, runs=20, seed=1, jobs=1)
    return result, "study.title runs seed chance_of_missing targets years breaches plan.benefit"


def section():
    attributes = """study.title section_id cap benefit savings treatment_cost savings_cost_ratio
        expected_cost_without_inspections expected_cost_with_inspections expected_life_years
        long_run_yearly_cost long_run_mean_condition sequence runners_up alternatives delays
        policy long_run_policy strategies forecast graph tree"""
    return paveplan.section(plain(), "A3", cap="100k"), attributes


def calibrate():
    attributes = """families curves pairs bad_rows chains pair_counts scale rating_noise
        largest_rise understood left_out warnings """
    check = """pairs mean_error squared_error constant_loss_squared_error band_coverage
        band_chance"""
    return paveplan.calibrate(["surveys.csv"]), attributes + each("check", check.split())


def curve():
    return paveplan.curve({"age_years": [2, 5, 9, 14, 20], "pci": [99, 96, 83, 64, 50]}), FITTED


def survival():
    return paveplan.survival(pl.read_csv("lives.csv"), scale="pci", critical=50), FITTED


def duration():
    return paveplan.duration("lives.csv", covariates=["thickness_in"]), FITTED


def refit_discriminants():
    return paveplan.refit_discriminants("life/decisions.csv"), "errors"


def life():
    refit = paveplan.refit_discriminants("life/decisions.csv")
    result = paveplan.life("life/sections.csv", prices="report", decisions=refit)
    return result, "life delays vehicle_savings prices refit.errors"


def rut():
    attributes = """rut_in expected_rut_in variance reliability passes_until_maintenance
        reliability_statistic variance_with_lack_of_fit reliability_with_lack_of_fit
        passes_until_maintenance_with_lack_of_fit methods inputs vehicles thicknesses curve
        warnings"""
    return paveplan.rut("rut/gravel.toml"), attributes


def structure():
    attributes = """title warnings designs years states transitions seasons responses strategies
        patching replans"""
    return paveplan.structure("structure/layers.toml", maintenance={"effort": 1}), attributes


def structure_example():
    return paveplan.structure(example="designs", years=2), "title designs"


# These results are not for `write_outputs`.
NOT_WRITTEN = (load_study, demo_study, progress, input_error, infeasible_error)
WRITTEN = (
    *(plan, evaluate, compare, needs, risk, section, calibrate, curve, survival, duration),
    *(refit_discriminants, life, rut, structure, structure_example),
)
