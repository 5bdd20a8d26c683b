"""Runs the program on San Francisco Bay with eight constituents."""
from __future__ import annotations

import argparse
import json
import resource
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
DAY = 86400


@dataclass(frozen=True)
class Run:
    """The times are those of the whole program, in seconds; `cpu` is summed over the ranks."""
    summary: Any
    wall: float
    cpu: float


def parser_with_bay(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--program", type=Path, default=HERE.parents[2] / "build/bin/ampotis")
    parser.add_argument("--survey", type=Path, required=True, help="sf_bay_100m.asc")
    parser.add_argument("--gauges", type=Path, required=True, help="a Probe File")
    return parser


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_bay(given: argparse.Namespace, cell_size: int, folder: Path, *settings: str,
            ranks: int = 1) -> Run:
    command = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
    command += [str(given.program), str(HERE / "sf_bay_constituents.xml"), "--output", str(folder)]
    for setting in (f"Grid/Cells={{{68000 // cell_size},{88000 // cell_size}}}",
                    f"Physics/Bed/File={given.survey.resolve()}",
                    f"Output/Probe File={given.gauges.resolve()}", *settings):
        command += ["--set", setting]
    wall, cpu = time.monotonic(), children_cpu()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    wall, cpu = time.monotonic() - wall, children_cpu() - cpu
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    return Run(json.loads((folder / "summary.json").read_text(encoding="utf-8")), wall, cpu)
