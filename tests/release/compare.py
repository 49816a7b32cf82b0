"""What may differ from a recorded release. Each function lists the differences that may not."""

import math

# Figures are recorded to nine digits. Platforms and libraries may differ in the last few.
TOLERANCE = 1e-6
# The commands' figures also rest on quadrature and root finding.
FILE_TOLERANCE = 1e-4
DEFAULT_GAP = 0.001


def shape_changes(old, new, place=""):
    """Names may be added. None may go or change its type, and columns keep their order."""
    if old is None:
        return []
    if isinstance(old, dict) and isinstance(new, dict):
        if "<columns>" in old and "<columns>" in new:
            return _table_changes(old, new, place)
        changes = [f"{place}/{key} is gone" for key in old if key not in new]
        for key in old.keys() & new.keys():
            changes += shape_changes(old[key], new[key], f"{place}/{key}")
        return changes
    if isinstance(old, list) and isinstance(new, list):
        return shape_changes(old[0], new[0], f"{place}[]")
    if old == new or (new is None and isinstance(old, str)):
        return []
    return [f"{place} was {old}, and is {new}"]


def _table_changes(old, new, place):
    before, now = old["<columns>"], new["<columns>"]
    if [name for name in now if name in before] != before:
        return [f"{place} had the columns {before}, and has {now}"]
    if "work_plan" in place:
        leading = before[: before.index("savings_cost_ratio") + 1]
        if now[: len(leading)] != leading:
            return [f"{place} began with {leading}, and has {now}"]
    if "<types>" not in old:
        return []
    types = [dict(zip(each["<columns>"], each["<types>"], strict=True)) for each in (old, new)]
    return shape_changes(*types, place)


def figure_changes(old, new, tolerance=TOLERANCE, place=""):
    if isinstance(old, dict) and isinstance(new, dict):
        pairs = [(f"{place}/{key}", old[key], new.get(key)) for key in old]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        pairs = [(f"{place}[{i}]", *pair) for i, pair in enumerate(zip(old, new, strict=True))]
    else:
        numbers = isinstance(old, int | float) and isinstance(new, int | float)
        # A year is a whole number, and must not pass for the next.
        close = numbers and not (isinstance(old, int) and isinstance(new, int))
        if old == new or (close and math.isclose(old, new, rel_tol=tolerance, abs_tol=1e-9)):
            return []
        return [f"{place} was {old}, and is {new}"]
    return [change for at, *pair in pairs for change in figure_changes(*pair, tolerance, at)]


def optimum_changes(old, new, gap=DEFAULT_GAP):
    """Each [benefit, bound] encloses the same optimum, and the new plan is as good within a gap."""
    (old_benefit, old_bound), (benefit, bound) = old, new
    slack = TOLERANCE * max(abs(old_bound), 1)
    allowance = max(gap * abs(old_bound), old_bound - old_benefit)
    faults = {
        "the benefit passes the recorded bound": benefit > old_bound + slack,
        "the bound is below the recorded benefit": bound < old_benefit - slack,
        "the benefit passes its own bound": benefit > bound + slack,
        "the benefit fell by more than the gap": benefit < old_benefit - allowance - slack,
    }
    return [f"{fault}: {old} became {new}" for fault, found in faults.items() if found]


def signature_changes(old, new):
    """Every call that worked must mean the same. Optional parameters may be added."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    changes = []
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            if kind not in [each[1] for each in new]:
                changes.append(f"*{name} is gone")
        elif name not in now:
            changes.append(f"{name} is gone")
        elif now[name][1] not in (kind, "POSITIONAL_OR_KEYWORD"):
            changes.append(f"{name} is now {now[name][1]}")
        elif kind != "KEYWORD_ONLY" and now[name][0] != place:
            changes.append(f"{name} has moved")
        elif default not in ("required", now[name][2]):
            changes.append(f"{name} had the default {default}, and has {now[name][2]}")
    known = {name for name, _, _ in old}
    return changes + [
        f"{name} is new and required"
        for name, kind, default in new
        if name not in known and default == "required" and not kind.startswith("VAR_")
    ]


def usage_changes(old, new):
    """Optional flags and arguments may be added, and an argument may become optional."""
    changes = [
        f"{flag} was a {form}, and is {new['flags'].get(flag, 'gone')}"
        for flag, form in old["flags"].items()
        if not f"{new['flags'].get(flag)},".startswith(f"{form},")
    ]
    changes += [
        f"{flag} is now required"
        for flag, form in new["flags"].items()
        if form.endswith("required") and form != old["flags"].get(flag)
    ]
    if len(new["arguments"]) < len(old["arguments"]):
        changes.append("an argument is gone")
    added = [{"required": False, "repeats": False}] * len(new["arguments"])
    for place, (was, now) in enumerate(
        zip(old["arguments"] + added, new["arguments"], strict=False)
    ):
        if now["required"] > was["required"] or now["repeats"] < was["repeats"]:
            changes.append(f"argument {place + 1} was {was}, and is {now}")
    return changes
