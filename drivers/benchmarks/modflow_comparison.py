#!/usr/bin/env python3
"""Solves seeded random models with Ampotis and MODFLOW 6, and compares all heads and flows.

Needs numpy and flopy. Exits with 1 if Ampotis fails or disagrees where MODFLOW converges.
"""
import argparse
import csv
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import flopy
import numpy as np

HEAD_ALLOWED = 1e-3  # In the model's unit of length.
FLOW_ALLOWED = 1e-4  # Of the step's total inflow.
METRES = {"meters": 1.0, "feet": 0.3048}
DAY = 86400


class RandomModel:
    """A few layers under rolling ground, with a random choice of packages and of file forms."""

    def __init__(self, seed: int, folder: Path, mf6: str) -> None:
        self.random = random = np.random.default_rng(seed)
        self.shape = (int(random.integers(1, 5)), int(random.choice([1, 9, 16, 25, 40])),
                      int(random.integers(8, 41)))
        self.newton = self.chance(0.7)
        self.harsh = self.newton and seed % 2 == 0  # Hills and wells leave many cells dry.
        self.unit = str(random.choice(list(METRES)))
        self.periods = int(random.integers(1, 5))
        self.simulation = flopy.mf6.MFSimulation(sim_ws=folder, exe_name=mf6, verbosity_level=0)
        self.lengths = random.uniform(5, 200, self.periods).round(1)
        flopy.mf6.ModflowTdis(
            self.simulation, time_units="days", nper=self.periods,
            perioddata=[(length, random.integers(1, 6), random.choice([1, 1.3]))
                        for length in self.lengths])
        flopy.mf6.ModflowIms(
            self.simulation, complexity="complex", outer_dvclose=1e-8, outer_maximum=600,
            inner_dvclose=1e-10, inner_maximum=300, linear_acceleration="bicgstab")
        self.model = flopy.mf6.ModflowGwf(self.simulation, modelname="m",
                                          newtonoptions="newton" if self.newton else None)
        self.add_ground()
        self.add_lists()
        self.add_areal()
        flopy.mf6.ModflowGwfoc(self.model, head_filerecord="m.hds", budgetcsv_filerecord="m.csv",
                               saverecord=[("head", "all")])
        if self.chance(0.3):
            self.simulation.set_all_data_external()
        self.simulation.write_simulation(silent=True)

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def waves(self) -> Any:
        y, x = np.meshgrid(*[np.linspace(0, 1, n) for n in self.shape[1:]], indexing="ij")
        a, b, c = self.random.uniform(-7, 7, (3, 4, 1, 1))
        return np.sin(a * x + b * y + c).sum(axis=0) / 2

    def cells(self, count: int, layers: int = 99) -> list[tuple[int, ...]]:
        active = np.argwhere(self.domain[:layers] > 0)
        chosen = self.random.choice(len(active), min(count, len(active)), replace=False)
        return [tuple(int(k) for k in active[n]) for n in chosen]

    def add_ground(self) -> None:
        random, (layers, rows, columns) = self.random, self.shape
        self.top = 50 + (20 if self.harsh else 4) * self.waves()
        first = random.choice([6, 10, 18]) if self.newton else 35
        self.bottom = self.top - np.cumsum(
            [(first if k == 0 else 12) * (1 + 0.2 * self.waves()) for k in range(layers)], axis=0)
        self.domain = np.ones(self.shape, int)
        if rows > 1 and self.chance(0.6):
            self.domain[:, :rows // 3, :columns // 4] = 0
            self.domain[0, -2:, -3:] = 0
        if layers > 2 and self.chance(0.5):
            self.domain[1:-1, rows // 2:, columns // 2:] = -1
        spread = random.choice([0, 1.5])
        flopy.mf6.ModflowGwfdis(
            self.model, length_units=self.unit, nlay=layers, nrow=rows, ncol=columns,
            delr=80 * np.exp(random.uniform(-spread, spread, columns)),
            delc=60 * np.exp(random.uniform(-spread, spread, rows)), top=self.top,
            botm=self.bottom, idomain=self.domain, angrot=random.choice([0, 25]))
        k = np.array([10 ** random.uniform(-1, 1.5) * np.exp(self.waves()) for _ in range(layers)])
        converts = [int(self.chance(0.9 if n == 0 else 0.5)) for n in range(layers)]
        ratios = self.chance(0.5)
        flopy.mf6.ModflowGwfnpf(
            self.model, icelltype=converts, k=k, k22overk=ratios, k33overk=ratios,
            k22=random.choice([1, 0.2, 4]) * (1 if ratios else k),
            k33=random.choice([1, 0.1, 0.001]) * (1 if ratios else k))
        flopy.mf6.ModflowGwfic(self.model, strt=np.broadcast_to(self.top - 3, self.shape).copy())
        if self.chance(0.75):
            coefficient = self.chance(0.3)
            flopy.mf6.ModflowGwfsto(
                self.model, iconvert=converts, ss=1e-3 if coefficient else 2e-5, sy=0.15,
                storagecoefficient=coefficient, ss_confined_only=self.chance(0.2),
                **({"steady_state": {0: True}, "transient": {1: True}}
                   if self.periods > 1 and self.chance(0.5) else {"transient": {0: True}}))
        if self.chance(0.4):
            value, at = random.choice([1e-3, 1e-5, -0.1]), columns // 2 - 2
            flopy.mf6.ModflowGwfhfb(self.model, stress_period_data={0: [
                [(0, row, at), (0, row, at + 1), value] for row in range(rows)
                if self.domain[0, row, at:at + 2].min() > 0]})

    def by_period(self, cells: list[tuple[int, ...]], record: Any) -> dict[int, Any]:
        return {period: [[cell, *record(self.top[cell[1:]])] for cell in cells]
                for period in range(self.periods) if period == 0 or self.chance(0.5)}

    def add_lists(self) -> None:
        uniform, model = self.random.uniform, self.model
        if self.chance(0.6):
            flopy.mf6.ModflowGwfchd(model, stress_period_data=self.by_period(
                self.cells(8), lambda top: [top - uniform(2, 5)]))
        flopy.mf6.ModflowGwfghb(model, stress_period_data=self.by_period(
            self.cells(4), lambda top: [top - uniform(2, 12), uniform(20, 500)]))
        if self.chance(0.7):
            flopy.mf6.ModflowGwfriv(
                model, auxiliary=["share"], auxmultname="share", boundnames=True,
                stress_period_data=self.by_period(self.cells(20, 1), lambda top: [
                    top - uniform(2, 3), uniform(5, 200), top - 4, uniform(0.5, 1), "a reach"]))
        if self.chance(0.6):
            flopy.mf6.ModflowGwfdrn(model, stress_period_data=self.by_period(
                self.cells(30, 1), lambda top: [top - uniform(1, 6), uniform(5, 2000)]))
        if self.chance(0.8):
            most = 2000 if self.harsh else 120
            flopy.mf6.ModflowGwfwel(
                model, auto_flow_reduce=0.2 if self.harsh or self.chance(0.5) else None,
                stress_period_data=self.by_period(self.cells(4), lambda _: [uniform(-most, 20)]))
        if self.chance(0.3):
            times = np.linspace(0, self.lengths.sum() + 1, 9)
            wells = flopy.mf6.ModflowGwfwel(model, filename="timed.wel", pname="timed",
                                            stress_period_data={0: [[self.cells(1)[0], "rate"]]})
            wells.ts.initialize(
                filename="timed.ts", time_series_namerecord="rate",
                timeseries=[(time, uniform(-50, 20)) for time in times],
                interpolation_methodrecord=str(
                    self.random.choice(["stepwise", "linear", "linearend"])))

    def add_areal(self) -> None:
        uniform, model = self.random.uniform, self.model
        if self.chance(0.8):
            flopy.mf6.ModflowGwfrcha(model, recharge={
                period: uniform(0, 5e-4) * np.exp(self.waves() / 2)
                for period in range(self.periods) if period == 0 or self.chance(0.6)})
        elif self.chance(0.7):
            flopy.mf6.ModflowGwfrch(model, stress_period_data=self.by_period(
                self.cells(60, 1), lambda _: [uniform(0, 1e-3)]))
        if self.chance(0.4):
            flopy.mf6.ModflowGwfevta(model, surface=self.top, depth=uniform(1, 6), rate={
                period: uniform(0, 2e-3) for period in range(self.periods)})
        elif self.chance(0.4):
            flopy.mf6.ModflowGwfevt(model, nseg=3, stress_period_data=self.by_period(
                self.cells(80, 1), lambda top: [top, uniform(0, 3e-3), 7, 0.2, 0.6, 0.5, 0.1]))


def read_flows(file: Path, factor: float) -> list[dict[str, float]]:
    """Each step's flows, as KIND_IN and KIND_OUT."""
    steps: list[dict[str, float]] = []
    with open(file, encoding="utf-8") as table:
        for row in csv.DictReader(table):
            steps.append(defaultdict(float))
            for title, value in row.items():
                name, _, way = title.upper().rpartition("_")
                kind = name.split("(")[0].removesuffix("A")
                if way in ("IN", "OUT") and kind != "TOTAL":
                    steps[-1][f"{kind}_{way}"] += factor * float(value)
    return steps


def compare(seed: int, folder: Path, options: argparse.Namespace) -> str:
    case = RandomModel(seed, folder, options.mf6)
    label = f"{seed:4} {str(case.shape):12} {'Newton' if case.newton else 'standard':8}"
    theirs = subprocess.run([options.mf6], cwd=folder, capture_output=True, check=False)
    ours = subprocess.run([*shlex.split(options.program), str(folder / "mfsim.nam"), "--output",
                           str(folder / "out")], capture_output=True, text=True, check=False)
    if theirs.returncode != 0:
        return f"{label} MODFLOW failed, and Ampotis gave {ours.returncode}: skipped"
    if ours.returncode != 0:
        return f"{label} {ours.stderr.strip()[-300:]}: FAILED"
    expected, found = (flopy.utils.HeadFile(folder / name, precision="double").get_alldata()
                       for name in ("m.hds", "out/heads.hds"))
    # Below its bottom, a cell that nothing flows into may have any head.
    wet = np.maximum(expected, found) > case.bottom + HEAD_ALLOWED
    head_error = np.abs(expected - found)[wet].max()
    flow_error = max(
        max(abs(a[key] - b[key]) for key in {*a, *b}) / (sum(a.values()) / 2)
        for a, b in zip(read_flows(folder / "m.csv", METRES[case.unit] ** 3 / DAY),
                        read_flows(folder / "out/budget.csv", 1), strict=True))
    agree = head_error < HEAD_ALLOWED and flow_error < FLOW_ALLOWED
    return (f"{label} heads {head_error:.1e}, flows {flow_error:.1e}, "
            f"{np.mean(~wet[..., case.domain > 0]):4.0%} dry: {'agree' if agree else 'FAILED'}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the command that runs Ampotis")
    parser.add_argument("mf6", help="an absolute path, or a name on PATH")
    parser.add_argument("seeds", type=int, nargs=2, help="the first and the last")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the models")
    options = parser.parse_args()
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(options.seeds[0], options.seeds[1] + 1):
            line = compare(seed, (options.keep or Path(scratch)) / str(seed), options)
            failures += line.endswith("FAILED")
            print(line, flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
