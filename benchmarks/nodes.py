"""How many nodes a second the tree does without heuristics or integer cuts, and where that time goes.

python -m benchmarks.nodes FILE ... [--limit 10]
"""

import argparse
from pathlib import Path

import gdpcli
from gdpcli.techniques import INTEGER_CUTS

OFF = ["heuristics", "learning", "decomposition", *INTEGER_CUTS]
"""A turn of learning or decomposition counts as a node, or as none. The cuts make nodes fewer and dearer."""
SHOWN = 4  # techniques for each file


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--limit", type=float, default=10, metavar="SECONDS")
    arguments = parser.parse_args()
    for file in arguments.files:
        result = gdpcli.solve(file, time_limit=arguments.limit, without=OFF, stats=True)
        seconds = sum(stage["seconds"] for stage in result.stages if stage["name"] != "presolve")
        dearest = sorted((result.statistics or {}).items(), key=lambda item: -item[1]["seconds"])[:SHOWN]
        shares = ", ".join(f"{name} {counts['seconds'] / result.seconds:.0%}" for name, counts in dearest)
        print(
            f"{file.name.partition('.')[0]:20} {result.nodes / (seconds or 1):8.1f} nodes/s   {shares}",
            flush=True,
        )


if __name__ == "__main__":
    main()
