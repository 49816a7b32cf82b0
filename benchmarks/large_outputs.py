"""The time and memory to write every output of a very large plan:

    python benchmarks/large_outputs.py 1000000

The plan is the generated demo town's over 20 years, with two funds, repeated until it is that
large. `--no-shapes` leaves out the geometry, and with it the map and the GIS layer.
"""

import argparse
import tempfile
import threading
import time
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import polars as pl
import psutil

import paveplan
from optimizer.control import Control
from optimizer.graph.network import network_for
from optimizer.replay import replay
from optimizer.rules import Fund, Rules
from optimizer.solver.solve import solve
from paveplan.planning.demo import DEMO_STUDY
from scenarios.planning import make_result


def large_result(sections, *, shapes):
    town = paveplan.load_study(DEMO_STUDY, format=1, years=20, budget="1.5M")
    count = len(town.problem.sections)
    amount = town.problem.budget / 2
    problem = replace(town.problem, rules=Rules((Fund("state", amount), Fund("local", amount))))
    control = Control()
    with control.running():
        solution = solve(problem, network_for(problem, control), 0.01, control)
    rows, copies = np.arange(sections) % count, -(-sections // count)

    def repeated(record):
        arrays = {field.name: getattr(record, field.name) for field in fields(record)}
        by_section = {k: v for k, v in arrays.items() if np.shape(v)[:1] == (count,)}
        return replace(record, **{name: array[rows] for name, array in by_section.items()})

    funds = tuple(replace(fund, amount=fund.amount * copies) for fund in problem.rules.funds)
    problem = replace(
        problem,
        sections=replace(repeated(problem.sections), ids=[f"S{n:07}" for n in range(sections)]),
        budget=problem.budget * copies,
        rules=Rules(funds),
    )
    own, geometry = town.inventory.columns[rows], town.inventory.geometry.gather(rows)
    study = replace(
        town,
        problem=problem,
        inventory=replace(
            town.inventory, rows_read=sections, columns=own, geometry=geometry if shapes else None
        ),
        groups=own.select(pl.col("class", "district")),
    )
    schedule = solution.schedule[rows]
    relaxation = replace(repeated(solution.relaxation), bound=solution.relaxation.bound * copies)
    return make_result(study, schedule, replay(problem, schedule), relaxation, solution.stopped)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sections", type=int)
    parser.add_argument("--no-shapes", action="store_true")
    parser.add_argument("--out", type=Path, help="keep the files in this folder")
    arguments = parser.parse_args()
    result = large_result(arguments.sections, shapes=not arguments.no_shapes)
    process, done = psutil.Process(), threading.Event()
    resident = [process.memory_info().rss]

    def watch():
        while not done.wait(0.02):
            resident.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    with tempfile.TemporaryDirectory() as folder:
        wall, cpu = time.perf_counter(), time.process_time()
        files = paveplan.write_outputs(result, arguments.out or folder)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        done.set()
        for name, path in files.items():
            print(f"{name:<16}{path.stat().st_size / 1e6:8.1f} MB")
    print(f"{arguments.sections:,} sections, {result.work_plan.height:,} jobs")
    print(f"{wall:.1f} s, {cpu:.1f} s of CPU")
    print(f"{(max(resident) - resident[0]) / 1e9:.2f} GB above the {resident[0] / 1e9:.2f} before")


if __name__ == "__main__":
    main()
