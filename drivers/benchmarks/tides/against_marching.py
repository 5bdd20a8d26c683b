#!/usr/bin/env python3
"""Compares the bay's constituents, found at once, with a long march and its harmonic analysis.

The arguments of the tides and the analysis are this script's own. It needs NumPy, and fails if a
forced constituent differs by more than 3 mm at the median gauge.
"""
from __future__ import annotations

import cmath
import csv
import itertools
import math
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from bay import DAY, HERE, parser_with_bay, run_bay

Multiples = tuple[int, ...]

# In degrees an hour: the sun's hour angle, and the longitudes of moon, sun and lunar perigee.
RATES = (15.0, 0.54901653, 0.04106864, 0.00464183)
# Schureman's arguments: the multiples of those, and a constant in degrees.
ARGUMENTS: dict[str, tuple[Multiples, float]] = {
    "M2": ((2, -2, 2, 0), 0), "S2": ((2, 0, 0, 0), 0), "N2": ((2, -3, 2, 1), 0),
    "K2": ((2, 0, 2, 0), 0), "K1": ((1, 0, 1, 0), -90), "O1": ((1, -2, 1, 0), 90),
    "P1": ((1, 0, -1, 0), 90), "Q1": ((1, -3, 1, 1), 90)}
SETTLING_DAYS = 5
LIMIT = 0.003


def speed(multiples: Multiples) -> float:
    """In radians a second."""
    return math.radians(sum(k * rate for k, rate in zip(multiples, RATES))) / 3600


def sea_formula() -> str:
    lines = (HERE / "sf_bay_tides.csv").read_text(encoding="utf-8").splitlines()
    terms = []
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        multiples, constant = ARGUMENTS[row["constituent"]]
        start = math.radians(constant - float(row["phase"]))
        terms.append(f"{row['amplitude']}*cos({speed(multiples)!r}*t + {start!r})")
    return " + ".join(terms)


def fitted_speeds(span: float) -> list[float]:
    """The forced tides, and then such sums of up to three as a record of `span` s tells apart."""
    forced = [speed(multiples) for multiples, _ in ARGUMENTS.values()]
    speeds = [*forced, 0.0]
    for count in (2, 3):
        for terms in itertools.combinations_with_replacement(forced + [-w for w in forced], count):
            if min(abs(abs(sum(terms)) - known) for known in speeds) * span > 1.8 * math.pi:
                speeds.append(abs(sum(terms)))
    return speeds


def analyse(series: Path) -> dict[str, Any]:
    """For each gauge, A exp(-i g) of the forced tides."""
    with series.open(encoding="utf-8") as stream:
        titles, *rows = csv.reader(stream)
    table = np.array(rows, dtype=float)
    table = table[table[:, 0] >= SETTLING_DAYS * DAY]
    speeds = fitted_speeds(table[-1, 0] - table[0, 0])
    angles = np.outer(table[:, 0], speeds)
    fit = np.linalg.lstsq(np.hstack([np.cos(angles), -np.sin(angles)]), table[:, 1:], rcond=1e-9)[0]
    amplitudes = (fit[:len(speeds)] + 1j * fit[len(speeds):])[:len(ARGUMENTS)]
    to_greenwich = np.exp(-1j * np.radians([constant for _, constant in ARGUMENTS.values()]))
    return {name: amplitudes[:, k] * to_greenwich for k, name in enumerate(titles[1:])}


def main() -> int:
    parser = parser_with_bay(__doc__)
    parser.add_argument("--days", type=int, default=369, help="that are analysed")
    given = parser.parse_args()
    hours = 24 * (given.days + SETTLING_DAYS)
    sea = "Boundaries/Golden Gate/"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        at_once = run_bay(given, 800, folder).summary
        run_bay(given, 800, folder, "Time=", f"Time/End={3600 * hours}", f"Time/Steps={hours}",
                "Time/Ramp=40000", sea + "Tide File=", sea + "Elevation=" + sea_formula())
        marched = analyse(folder / "series.csv")
    print(f"Estimated error {1000 * at_once['results']['estimated_error']:.1f} mm. Differences at "
          f"{len(marched)} gauges, in mm:\n      median  largest")
    worst = 0.0
    for k, tide in enumerate(ARGUMENTS):
        errors = []
        for gauge, constants in marched.items():
            found = at_once["probes"][gauge]["elevation"]["constituents"][tide]
            errors.append(abs(cmath.rect(found["amplitude"], -math.radians(found["phase"]))
                              - constants[k]))
        worst = max(worst, float(np.median(errors)))
        print(f"{tide:4} {1000 * np.median(errors):7.2f} {1000 * max(errors):8.2f}")
    return int(not worst <= LIMIT)


if __name__ == "__main__":
    sys.exit(main())
