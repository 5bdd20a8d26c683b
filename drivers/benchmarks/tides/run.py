#!/usr/bin/env python3
"""Measures the periodic shallow-water solver, and prints the tables of docs/performance.md.

Run it on a quiet machine, after building the target benchmark_tides.
"""
from __future__ import annotations

import argparse
import json
import os
import subprocess
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import median
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
Case = tuple[str, ...]
Row = tuple[str, str, str]

HILL: Case = (str(ROOT / "inputs/shallow_water/hill.xml"),)
HARBOUR: Case = (str(ROOT / "inputs/shallow_water/harbour.xml"),)
CASE_2: Case = (*HILL, "Grid/Cells={200,200}")
CASE_3: Case = (*HILL, "Grid/Cells={400,400}", "Time/Levels=39")
MARCHING = "Solver/Method=Marching"
MILLIMETRE = 1e-3
REPEATS = 7  # For runs so short that they are easily disturbed.
# A virtual machine hands freed memory back to its host after a few seconds, and then pays more
# for it. Without a pause, a run's time depends on the run before.
PAUSE_SECONDS = 5


@dataclass(frozen=True)
class Bench:
    program: str
    survey: str | None

    @property
    def bay(self) -> Case:
        return (str(HERE / "sf_bay.xml"), f"Physics/Bed/File={self.survey}")

    def measure(self, action: str, case: Case, ranks: int = 1) -> Any:
        launcher = ["mpiexec", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
        command = [*launcher, self.program, action, *case]
        time.sleep(PAUSE_SECONDS)
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)

    @cache
    def solve(self, case: Case, ranks: int = 1) -> Any:
        run = self.measure("solve", case, ranks)
        if not run["converged"]:
            raise SystemExit(f"{' '.join(case)} did not converge")
        return run


def seconds_to(run: Any, accuracy: float = MILLIMETRE) -> float:
    """When the first harmonic came within `accuracy` of the run's own answer everywhere."""
    return float(next(seconds for seconds, error in run["history"] if error <= accuracy))


def faster(name: str, baseline: float, ours: float, remark: str = "") -> Row:
    return name, f"{ours:.2f} s against {baseline:.2f} s{remark}", f"{baseline / ours:.3g} times"


def against_marching(name: str, direct: Any, marched: Any, accuracy: float) -> Row:
    seconds = seconds_to(marched, accuracy)
    periods = marched["nonlinear"] * seconds / marched["seconds"]
    cost = 1e9 * marched["timers"]["marching"] / marched["cell_steps"]
    remark = (f" ({periods:.1f} periods at {cost:.1f} ns a cell and step);"
              f" {direct['memory'] / 1e9:.1f} GB")
    return faster(f"{name}, against marching", seconds, seconds_to(direct, accuracy), remark)


def bay(bench: Bench) -> Iterator[Row]:
    if bench.survey:
        marched = bench.solve((*bench.bay, MARCHING, "Solver/Tolerance=1e-3"))
        yield against_marching("The bay at 100 m", bench.solve(bench.bay), marched, MILLIMETRE)


def harbour(bench: Bench) -> Iterator[Row]:
    direct = bench.solve(HARBOUR)
    marched = bench.solve((*HARBOUR, MARCHING, "Solver/Tolerance=5e-5"))
    yield against_marching("The harbour", direct, marched, 0.01 * direct["amplitude"])


def hill(bench: Bench) -> Iterator[Row]:
    direct, nested = bench.solve(HILL), bench.solve((*HILL, "Solver/Preconditioner=Nested"))
    name = "The hill, against the nested preconditioner"
    yield faster(name, seconds_to(nested), seconds_to(direct))
    yield faster("The same, to the default tolerance", nested["seconds"], direct["seconds"])
    # Marching stops at each level that it records, and 99 would be more than it needs steps.
    marched = bench.solve((*HILL, MARCHING, "Time/Levels=7"))
    yield against_marching("The hill", direct, marched, MILLIMETRE)


def weak_viscosity(bench: Bench) -> Iterator[Row]:
    if bench.survey:
        case = (*bench.bay, "Grid/Cells={170,220}", "Physics/Viscosity=10")
        swept, plain = bench.solve(case), bench.solve((*case, "Solver/Time Sweep=Never"))
        name = "The bay at 400 m with a viscosity of 10"
        yield faster(f"{name}, to the default tolerance, against no sweep", plain["seconds"],
                     swept["seconds"], f"; {swept['linear']} against {plain['linear']} iterations")
        yield against_marching(name, swept, bench.solve((*case, MARCHING)), MILLIMETRE)


def sizes(bench: Bench) -> Iterator[Row]:
    small, large = (1e6 * seconds_to(run) / run["unknowns"]
                    for run in (bench.solve(HILL), bench.solve(CASE_2)))
    yield ("Case 2 against case 1, time per unknown", f"{large:.2f} against {small:.2f} µs",
           f"{large / small:.2f} times")
    run = bench.solve(CASE_3)
    yield (f"Case 3, {run['unknowns'] / 1e6:.1f} million unknowns",
           f"{seconds_to(run):.0f} s; {run['seconds']:.0f} s to the default tolerance",
           f"{run['memory'] / 1e9:.1f} GB")


def two_ranks(bench: Bench) -> Iterator[Row]:
    if bench.survey:
        yield faster("2 ranks against 1, the bay", seconds_to(bench.solve(bench.bay)),
                     seconds_to(bench.solve(bench.bay, 2)))

    def case_2(ranks: int) -> float:
        return seconds_to(bench.measure("solve", CASE_2, ranks))

    with ThreadPoolExecutor() as pool:
        turns = [(case_2(1), case_2(2), max(pool.map(case_2, (1, 1)))) for _ in range(REPEATS)]
    alone, shared, at_once = (median(seconds) for seconds in zip(*turns))
    yield faster("2 ranks against 1, case 2 (medians)", alone, shared)
    yield faster("The machine's limit: two runs of case 2 at once, against in turn (medians)",
                 2 * alone, at_once)
    yield faster("2 ranks against 1, case 2, to the default tolerance",
                 bench.solve(CASE_2)["seconds"], bench.solve(CASE_2, 2)["seconds"])


def kernels(bench: Bench) -> Iterator[Row]:
    cases = [("the bay", bench.bay, 1), ("the bay on 2 ranks", bench.bay, 2), ("case 2", CASE_2, 1)]
    for name, case, ranks in cases[0 if bench.survey else -1:]:
        runs = [bench.measure("kernels", case, ranks) for _ in range(REPEATS)]
        residual, jacobian, triad = (median(run[key] for run in runs) / 1e9
                                     for key in ("residual", "jacobian", "triad"))
        yield (f"Residual and Jacobian kernels against a triad, {name} (medians)",
               f"{residual:.1f} and {jacobian:.1f} against {triad:.1f} GB/s;"
               f" {runs[0]['padding']:.0%} padding",
               f"{residual / triad:.0%} and {jacobian / triad:.0%}")


def print_traffic(bench: Bench) -> None:
    print("\n| Ranks | GMRES iterations | Messages an iteration | MB an iteration | MB a rank |")
    print("|---|---|---|---|---|")
    for ranks in (1, 2, 4, 8):
        run = bench.solve((*CASE_2, "Time/Levels=11", "Time/Scheme=Spectral"), ranks)
        count = run["linear"]
        print(f"| {ranks} | {count} | {run['messages'] / count:.0f} "
              f"| {run['bytes'] / count / 1e6:.1f} | {run['memory'] / ranks / 1e6:.0f} |")


def main() -> None:
    groups: dict[str, Callable[[Bench], Iterator[Row]]] = {
        group.__name__: group
        for group in (bay, harbour, hill, weak_viscosity, sizes, two_ranks, kernels)}
    everything = [*groups, "traffic"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--survey", help="sf_bay_100m.asc; without it the bay is left out")
    parser.add_argument("--program", default=str(ROOT / "build/bin/benchmark_tides"))
    parser.add_argument("--only", nargs="+", choices=everything, default=everything)
    arguments = parser.parse_args()
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    bench = Bench(arguments.program, arguments.survey and os.path.abspath(arguments.survey))
    print("| Case | Measured | Result |\n|---|---|---|")
    for name in arguments.only:
        for row in groups[name](bench) if name in groups else ():
            print("| " + " | ".join(row) + " |", flush=True)
    if "traffic" in arguments.only:
        print_traffic(bench)


if __name__ == "__main__":
    main()
