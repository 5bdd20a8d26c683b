#!/usr/bin/env python3
"""Checks that includes run one way: between packages, and between the parts of shallow water."""
import re
import sys
from pathlib import Path

PACKAGES = Path(__file__).resolve().parent.parent / "packages"

# What each package may include, besides itself.
USES: dict[str, list[str]] = {
    "core": [],
    "spacetime": ["core"],
    "complementarity": ["core"],
    "io": ["core"],
    "models": ["core", "spacetime", "complementarity"],
}
# From the top down. A part may include those of later layers, but not those beside it.
SHALLOW_WATER = [["model.cpp"], ["runs"], ["results"], ["all_at_once", "explicit", "semi_implicit"],
                 ["stepper.hpp"], ["basin"], ["physics"], ["setup"]]
LAYER = {part: depth for depth, parts in enumerate(SHALLOW_WATER) for part in parts}


def objection(source: tuple[str, ...], header: tuple[str, ...]) -> str:
    """Why the one path under packages/ may not include the other; empty if it may."""
    if header[0] != source[0]:
        return "" if header[0] in USES.get(source[0], []) else f"{source[0]} must not use it"
    if source[0] != "models" or header[1] in (source[1], "common", "model.hpp"):
        if source[:2] != ("models", "shallow_water") or header[1] != source[1]:
            return ""
        if source[2] not in LAYER or header[2] not in LAYER:
            return "a part of shallow water has no layer"
        return "" if header[2] == source[2] or LAYER[header[2]] > LAYER[source[2]] else (
            f"{header[2]} is not below {source[2]}")
    return "models share code only through common/"


def main() -> int:
    faults = 0
    for file in sorted(PACKAGES.rglob("*.[ch]pp")):
        source = file.relative_to(PACKAGES)
        for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), 1):
            included = re.match(r"#include <ampotis/(.+)>", line)
            if line.startswith('#include "'):
                why = "write it as <ampotis/...>"
            else:
                why = objection(source.parts, Path(included[1]).parts) if included else ""
            if why:
                print(f"packages/{source}:{number}: {line}: {why}")
                faults += 1
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
