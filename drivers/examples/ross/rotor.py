#!/usr/bin/env python3
"""Puts a sweep's coefficients.csv under a rotor in ROSS, and finds the speed at which it whirls.

    pip install -r drivers/examples/ross/requirements.txt
    ampotis inputs/lubrication/speed_sweep.xml --output out
    python drivers/examples/ross/rotor.py out/coefficients.csv

The rotor is short and stout, and weighs what its two bearings carry. It is nearly rigid, so ROSS
should find it unstable where the table's critical mass falls below its own.
"""
from __future__ import annotations

import argparse
from typing import Any

import numpy as np
import pandas as pd
import ross

COLUMNS = ["frequency", "kxx", "kxy", "kyx", "kyy", "cxx", "cxy", "cyx", "cyy"]
GRAVITY = 9.81
RPM = np.pi / 30


def bearing(node: int, table: pd.DataFrame) -> Any:
    return ross.BearingElement(n=node, **{name: table[name].to_numpy() for name in COLUMNS})


def stout_rotor(mass: float, table: pd.DataFrame) -> Any:
    steel = ross.Material(name="steel", rho=7810, E=211e9, G_s=81.2e9)
    shaft = [ross.ShaftElement(L=0.1, idl=0, odl=0.2, material=steel) for _ in range(4)]
    disk = ross.DiskElement(n=2, m=mass - sum(part.m for part in shaft), Id=2.0, Ip=4.0)
    return ross.Rotor(shaft, [disk], [bearing(0, table), bearing(4, table)])


def fastest_growth(rotor: Any, speed: float) -> float:
    """In 1/s, among the modes that whirl slower than the rotor turns."""
    roots = np.linalg.eigvals(rotor.A(speed=speed, frequency=speed))
    return float(max(root.real for root in roots if 0.1 * speed < root.imag < speed))


def onset(speeds: Any, margins: Any) -> str:
    """Where the margins first turn positive."""
    for k in range(1, len(speeds)):
        if margins[k - 1] <= 0 < margins[k]:
            return f"{np.interp(0, margins[k - 1:k + 1], speeds[k - 1:k + 1]) / RPM:.0f} rpm"
    return "not within the sweep"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("table", help="coefficients.csv of a sweep over positive speeds")
    table = pd.read_csv(parser.parse_args().table).sort_values("frequency")
    mass = float(table["load"].mean()) / GRAVITY
    rotor = stout_rotor(2 * mass, table)
    speeds = table["frequency"].to_numpy()
    growth = [fastest_growth(rotor, speed) for speed in speeds]
    overweight = (mass / table["critical_mass"]).fillna(0).to_numpy() - 1
    print(f"A rotor of {rotor.m:.0f} kg begins to whirl")
    print("  by ROSS's eigenvalues:", onset(speeds, growth))
    print("  by the critical mass: ", onset(speeds, overweight))


if __name__ == "__main__":
    main()
