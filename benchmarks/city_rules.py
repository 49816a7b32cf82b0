"""Gap, time and memory of planning a real city under its rules, such as San Diego:

    python benchmarks/city_rules.py oci_2015_datasd.csv

It has 80M a year in two funds, floors for two classes, and projects formed along each street.
It needs psutil: pip install -e ".[benchmarks]".
"""

import argparse
import json
import tempfile
from pathlib import Path

from measuring import machine, measure

from paveplan.base.wording import gap_text, money

STUDY = """\
start_year = 2027
years = 20

[inventory]
file = {inventory}

[funds.major_streets]
amount = "30M"
classes = ["arterial", "collector"]

[funds.general]
amount = "50M"

[floors.arterials]
classes = ["arterial"]
mean_condition = 70
from_year = 2032

[floors.local_streets]
classes = ["local"]
most_poor = "30%"
from_year = 2032

[projects]
form = true
"""


def main():
    parser = argparse.ArgumentParser(description="Plan a real city under its rules.")
    parser.add_argument("inventory", type=Path)
    parser.add_argument("--time-limit", default="600", help="seconds")
    parser.add_argument("--rule-costs", action="store_true", help="also plan without each rule")
    arguments = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        study, out = Path(folder, "study.toml"), Path(folder, "out")
        inventory = json.dumps(arguments.inventory.resolve().as_posix(), ensure_ascii=False)
        study.write_text(STUDY.format(inventory=inventory), encoding="utf-8")
        flags = ["--out", out, "--time-limit", arguments.time_limit]
        flags += [] if arguments.rule_costs else ["--skip-rule-costs"]
        measured = measure("plan", study, *flags)
        summary = json.loads((out / "summary.json").read_bytes())
    print(
        f"{summary['sections']:,} sections, {summary['jobs']:,} jobs, "
        f"benefit {money(summary['benefit'])}, "
        f"gap {gap_text(summary['gap'])} ({summary['stopped']}), {measured}"
    )


if __name__ == "__main__":
    main()
