#!/usr/bin/env python3
"""Times eight constituents at once against marching, for the table of docs/constituents.md."""
from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

from bay import DAY, parser_with_bay, run_bay


def marching_rates(given: argparse.Namespace, size: int, folder: Path) -> tuple[float, float]:
    """Wall and processor seconds for a day. A run of a minute takes out set-up and output."""
    seconds = given.days * DAY
    short, long = (run_bay(given, size, folder, "Time=", f"Time/End={end}", "Time/Steps=1",
                           "Time/Ramp=10000") for end in (60, 60 + seconds))
    return (long.wall - short.wall) / given.days, (long.cpu - short.cpu) / given.days


def print_rows(given: argparse.Namespace, size: int, folder: Path) -> None:
    day_wall, day_cpu = marching_rates(given, size, folder)
    for ranks in given.ranks:
        run = run_bay(given, size, folder, ranks=ranks)
        results = run.summary["results"]
        cells = [f"{size} m", str(ranks),
                 f"{results['lines']}, {results.get('coarse_grid', {}).get('lines', 0)}",
                 f"{1000 * results['estimated_error']:.1f} mm",
                 f"{run.summary['peak_memory']['total'] / 1e9:.1f} GB",
                 f"{run.cpu:.0f} ({run.wall:.0f})", f"{day_cpu:.1f} ({day_wall:.1f})"]
        cells += [f"{days * day_cpu / run.cpu:.0f} ({days * day_wall / run.wall:.0f})"
                  for days in (30, 183)]
        print("| " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    parser = parser_with_bay(__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[200, 100], help="of cells, in m")
    parser.add_argument("--ranks", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--days", type=float, default=2, help="that are marched, on one rank")
    given = parser.parse_args()
    print("| Cells | Ranks | Lines: own, coarse | Estimated error | Memory | Seconds | "
          "Seconds a marched day | Gain: 30 days | 183 days |\n" + "|---" * 9 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for size in given.sizes:
            print_rows(given, size, Path(folder))


if __name__ == "__main__":
    main()
