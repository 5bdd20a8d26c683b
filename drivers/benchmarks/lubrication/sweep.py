#!/usr/bin/env python3
"""Times a sweep of 20 speeds against one cold equilibrium, and ROSS on the same bearing.

The bearing is that of inputs/lubrication/speed_sweep.xml. Times are the processor's, for one
thread. --ross needs the packages of drivers/examples/ross/requirements.txt.
"""
from __future__ import annotations

import argparse
import json
import math
import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

HERE = Path(__file__).resolve().parent
SWEEP = ("Sweep/RPM={500,10000}", "Sweep/Points=20")
FED = tuple(f"Supplies/{groove}/{entry}" for groove in ("Left", "Right")
            for entry in ("Y Range={0.005,0.045}", "Pressure=1.5e5"))
RADIUS, WIDTH, CLEARANCE, VISCOSITY, LOAD = 0.05, 0.05, 1e-4, 0.02, 2155.17
SPIN = 100 * math.pi
REPEATS = 7
PARTS = ("xx", "xy", "yx", "yy")


def processor_seconds(command: list[str]) -> float:
    def so_far() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = so_far()
    subprocess.run(command, check=True, capture_output=True)
    return so_far() - before


def run(program: str, settings: tuple[str, ...]) -> tuple[float, Any]:
    """The time beyond that of --check, which is mostly MPI's start, and the journal's results."""
    with tempfile.TemporaryDirectory() as folder:
        command = [program, str(HERE / "two_grooves.xml"), "--output", folder]
        command += [word for setting in settings for word in ("--set", setting)]
        seconds = processor_seconds(command) - processor_seconds([*command, "--check"])
        return seconds, json.loads(Path(folder, "summary.json").read_text())["results"]["journal"]


def compare_with_cold(program: str, earlier: str | None) -> None:
    print("| Grooves | Run | Seconds | Sweep over this |\n|---|---|---|---|")
    for name, grooves in (("Open", ()), ("Fed", FED)):
        runs = {"Sweep": (program, (*grooves, *SWEEP)), "One equilibrium": (program, grooves)}
        if earlier:
            runs["One equilibrium, earlier program"] = (earlier, grooves)
        rounds = [[run(*one)[0] for one in runs.values()] for _ in range(REPEATS)]
        medians = [median(times) for times in zip(*rounds)]
        for label, seconds in zip(runs, medians):
            print(f"| {name} | {label} | {seconds:.2f} | {medians[0] / seconds:.1f} |", flush=True)


def ross_point(along: int, across: int, method: str) -> tuple[float, float, list[float]]:
    """Its energy equation cannot be switched off, so the oil is as thick at all temperatures."""
    from ross.bearings.lubricants import lubricants_dict
    from ross.bearings.plain_journal import PlainJournal

    oil = {**lubricants_dict["ISOVG32"],
           "liquid_viscosity1": VISCOSITY, "liquid_viscosity2": VISCOSITY}
    before = time.process_time()
    bearing = PlainJournal(
        n=0, axial_length=WIDTH, journal_radius=RADIUS, radial_clearance=CLEARANCE,
        elements_circumferential=along, elements_axial=across, n_pad=2, pad_arc_length=160,
        preload=0, geometry="circular", reference_temperature=50, frequency=[SPIN], fxs_load=0,
        fys_load=-LOAD, lubricant=oil, groove_factor=[0.5, 0.5], initial_guess=[0.5, -0.7],
        oil_supply_pressure=0, oil_flow_v=1e-3, method=method)
    seconds = time.process_time() - before
    values = [float(getattr(bearing, letter + part)[0]) for letter in "kc" for part in PARTS]
    return seconds, float(bearing.equilibrium_pos[0]), values


def compare_with_ross(program: str, grids: list[int]) -> None:
    def row(name: str, cells: int, seconds: float, eccentricity: float,
            values: list[float]) -> None:
        scaled = [value * CLEARANCE / LOAD * (1 if k < 4 else SPIN)
                  for k, value in enumerate(values)]
        print(f"| {name} | {9 * cells} x {cells} | {seconds:.3g} | {eccentricity:.3f} |",
              " | ".join(f"{value:.2f}" for value in scaled), "|", flush=True)

    ross_point(8, 2, "lund")  # Numba compiles on the first call.
    print("| Program | Cells | Seconds | Eccentricity ratio |",
          " | ".join(letter + part for letter in "KC" for part in PARTS), "|\n" + "|---" * 12 + "|")
    for cells in grids:
        runs = [run(program, (f"Grid/Cells={{{9 * cells},{cells}}}",)) for _ in range(REPEATS)]
        journal = runs[0][1]
        row("Ampotis", cells, median(seconds for seconds, _ in runs),
            journal["eccentricity_ratio"],
            [journal[kind][part] for kind in ("stiffness", "damping") for part in PARTS])
        for method in ("perturbation", "lund"):
            row(f"ROSS, {method}", cells, *ross_point(4 * cells, cells, method))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="?", default="build/bin/ampotis")
    parser.add_argument("--earlier", help="another build, whose equilibrium is timed too")
    parser.add_argument("--ross", type=int, nargs="+", metavar="CELLS",
                        help="instead, one point in both programs, with so many cells across")
    arguments = parser.parse_args()
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    if arguments.ross:
        compare_with_ross(arguments.program, arguments.ross)
    else:
        compare_with_cold(arguments.program, arguments.earlier)


if __name__ == "__main__":
    main()
