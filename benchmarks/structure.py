"""Time and memory of `paveplan structure` on the thesis's case, search and outputs included:

    python benchmarks/structure.py [--sweep]

It exits with 1 if the run takes 10 s or 1 GB. It needs psutil: pip install -e ".[benchmarks]".
`--sweep` also reports the search's gap on the thicknesses, traffic and budgets of Table 5.2.
"""

import argparse
import json
import sys
import tempfile
import time
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from measuring import machine, measure

MOST_SECONDS = 10
MOST_GB = 1


def sweep():
    from deterioration.layered.loads import growing
    from optimizer.patching.model import PatchingProblem
    from optimizer.patching.search import search
    from paveplan.read.cases.structure.read import example_path, read_case

    case = read_case(example_path("designs"))
    thesis = read_case(example_path("thesis")).maintenance
    grid = product(("thin", "thicker", "thickest"), (1000, 500), (0, 0.1), (3000, 7000))
    for name, loads, growth, budget in grid:
        terms = replace(thesis.terms, budget=np.full(20, budget))
        wear, traffic = case.designs[name].wear, growing(loads, growth, 20)
        started = time.process_time()
        problem = PatchingProblem(wear, case.serviceability, traffic, terms)
        best = search(problem, thesis.strategies.values())
        print(
            f"{name}, {loads} a day growing {growth:.0%}, budget {budget}: "
            f"{'exact' if best.exact else f'gap {best.gap:.1%}'}, "
            f"{time.process_time() - started:.1f} s"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sweep", action="store_true")
    arguments = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        run = measure("structure", "--example", "thesis", "--out", folder)
        designs = json.loads((Path(folder) / "structure.json").read_text())["designs"]
    print(run)
    for design in designs:
        print(
            "{design}: nets {net_benefit:,.0f}, gap {gap:.1%}, margin {margin:,.0f}".format(
                **design
            )
        )
    if arguments.sweep:
        sweep()
    sys.exit(run.seconds >= MOST_SECONDS or run.peak_gb >= MOST_GB)


if __name__ == "__main__":
    main()
