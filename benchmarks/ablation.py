"""What each technique earns: the same files with it switched off, under several seeds.

    python -m benchmarks.ablation FILE_OR_FOLDER ... [--limit 10] [--seeds 3] [--only NAME ...]

A file is solved again only if the technique ran on it. The last row has other seeds and all techniques on,
and shows how large a difference luck alone makes.
"""

import argparse
import json
import math
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean
from typing import NamedTuple

from gdpcli.cli.sources import listed_files
from gdpcli.techniques import SWITCHES

TIME_SHIFT, GAP_SHIFT = 0.1, 1e-3
"""Added before a geometric mean is taken, so that the easiest files do not dominate it."""
AGREEMENT = 1e-3
PROOFS = ("optimal", "infeasible", "unbounded")


class Run(NamedTuple):
    file: str
    seed: int
    status: str
    objective: float | None
    gap: float
    seconds: float
    """The limit, if there is no proof."""
    techniques: frozenset[str]


def solve(file: str, seed: int, limit: float, without: Sequence[str] = ()) -> Run:
    flags = [f"--time-limit={limit}", f"--seed={seed}", *(f"--without={name}" for name in without)]
    command = [sys.executable, "-m", "gdpcli", file, "--json", "--quiet", "--stats", *flags]
    result = json.loads(subprocess.run(command, capture_output=True, text=True, check=False).stdout)
    if result["status"] == "error":
        sys.exit(f"{file} {' '.join(flags)}: {result['error']}")
    is_proven = result["status"] in PROOFS
    return Run(
        file,
        seed,
        result["status"],
        result["objective"],
        0.0 if is_proven else gap_between(result["objective"], result["bound"]),
        result["seconds"] if is_proven else limit,
        frozenset(name for name, counts in (result.get("statistics") or {}).items() if counts["calls"]),
    )


def gap_between(objective: float | None, bound: float | None) -> float:
    """Relative to the larger of the two; 1 at most, and where one is missing."""
    if objective is None or bound is None:
        return 1.0
    return min(1.0, abs(objective - bound) / max(abs(objective), abs(bound), math.ulp(0)))


def disagree(one: Run, other: Run) -> bool:
    if one.status not in PROOFS or other.status not in PROOFS:
        return False
    if one.status == other.status == "optimal":
        return not math.isclose(one.objective, other.objective, rel_tol=AGREEMENT, abs_tol=AGREEMENT)
    return one.status != other.status


def row(name: str, pairs: list[tuple[Run, Run]]) -> str:
    """Each pair has a run with everything on, and its counterpart. A ratio above 1 is a loss."""
    proofs = sum((off.status in PROOFS) - (on.status in PROOFS) for on, off in pairs)
    points = sum((off.objective is not None) - (on.objective is not None) for on, off in pairs)
    time = geometric_mean((off.seconds + TIME_SHIFT) / (on.seconds + TIME_SHIFT) for on, off in pairs)
    gap = geometric_mean((off.gap + GAP_SHIFT) / (on.gap + GAP_SHIFT) for on, off in pairs)
    disputed = "".join(f"  DISAGREE {on.file}" for on, off in pairs if disagree(on, off))
    return f"{name:22} {len(pairs):5} {proofs:+7} {points:+7} {time:6.2f} {gap:6.2f}{disputed}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="+", metavar="FILE_OR_FOLDER")
    parser.add_argument("--limit", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--only", nargs="+", choices=SWITCHES, default=SWITCHES, metavar="NAME")
    arguments = parser.parse_args()
    files, limit, seeds = listed_files(arguments.paths), arguments.limit, arguments.seeds
    if errors := [file.error for file in files if file.error]:
        sys.exit("\n".join(errors))

    with ThreadPoolExecutor(arguments.jobs) as pool:

        def compare(name: str, runs: list[Run], without: Sequence[str], reseed: int = 0) -> None:
            others = pool.map(lambda run: solve(run.file, run.seed + reseed, limit, without), runs)
            print(row(name, list(zip(runs, others, strict=True))), flush=True)

        jobs = [(file.path, seed, limit) for file in files for seed in range(seeds)]
        baseline = list(pool.map(lambda job: solve(*job), jobs))
        print(f"{'without':22} {'runs':>5} {'proofs':>7} {'points':>7} {'time':>6} {'gap':>6}")
        for name in arguments.only:
            if affected := [run for run in baseline if name in run.techniques]:
                compare(name, affected, [name])
        compare("(other seeds)", baseline, [], reseed=seeds)


if __name__ == "__main__":
    main()
