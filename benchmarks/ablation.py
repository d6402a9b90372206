"""What each technique earns: the files on which it succeeds, again with it switched off, under several seeds.

    python -m benchmarks.ablation FILE_OR_FOLDER ... [--limit 10] [--seeds 3] [--sample 10] [--only NAME ...]

`files` counts those on which it succeeds, of which a sample is solved again, and `idle` is its mean share
of the time on the others. The other columns compare the runs, and a ratio above 1 is a loss. The last row has
other seeds and all techniques on, and shows how large a difference luck alone makes.
"""

import argparse
import math
import random
import sys
from collections.abc import Sequence
from statistics import fmean, geometric_mean
from typing import Any, NamedTuple

import gdpcli
from gdpcli.cli.sources import listed_files
from gdpcli.reading import read_problem
from gdpcli.techniques import SWITCHES

TIME_SHIFT, GAP_SHIFT = 0.1, 1e-3
"""Added before a geometric mean is taken, so that the easiest files do not dominate it."""
AGREEMENT = 1e-3
PROOFS = ("optimal", "infeasible", "unbounded")


class Run(NamedTuple):
    """`seconds` is the limit if there is no proof."""

    file: str
    seed: int
    status: str
    objective: float | None
    gap: float
    seconds: float
    statistics: dict[str, Any]
    shares: dict[str, float]


def solve(file: str, seed: int, limit: float, without: Sequence[str] = ()) -> Run:
    result = gdpcli.solve(file, time_limit=limit, seed=seed, without=without, stats=True)
    is_proven, statistics = result.status in PROOFS, result.statistics or {}
    gap = 0.0 if is_proven else gap_between(result.objective, result.bound)
    shares = {name: counts["seconds"] / result.seconds for name, counts in statistics.items()}
    return Run(
        file,
        seed,
        result.status,
        result.objective,
        gap,
        result.seconds if is_proven else limit,
        statistics,
        shares,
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


def is_better(one: Run, other: Run) -> bool:
    """Whether it has a point, and the other has none or a clearly worse one."""
    if one.objective is None or other.objective is None:
        return one.objective is not None
    is_close = math.isclose(one.objective, other.objective, rel_tol=AGREEMENT, abs_tol=AGREEMENT)
    return not is_close and read_problem(one.file).model.sign * (one.objective - other.objective) < 0


def comparison(pairs: list[tuple[Run, Run]]) -> str:
    """Each pair has a run with everything on, and its counterpart."""
    if not pairs:
        return f"{'-':>7} {'-':>7} {'-':>6} {'-':>6}"
    proofs = sum((off.status in PROOFS) - (on.status in PROOFS) for on, off in pairs)
    points = sum(is_better(off, on) - is_better(on, off) for on, off in pairs)
    time = geometric_mean((off.seconds + TIME_SHIFT) / (on.seconds + TIME_SHIFT) for on, off in pairs)
    gap = geometric_mean((off.gap + GAP_SHIFT) / (on.gap + GAP_SHIFT) for on, off in pairs)
    disputed = "".join(f"  DISAGREE {on.file}" for on, off in pairs if disagree(on, off))
    return f"{proofs:+7} {points:+7} {time:6.2f} {gap:6.2f}{disputed}"


def sampled(runs: list[Run], files: set[str], count: int, name: str) -> list[Run]:
    chosen = random.Random(name).sample(sorted(files), min(count, len(files)))
    return [run for run in runs if run.file in chosen]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="+", metavar="FILE_OR_FOLDER")
    parser.add_argument("--limit", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--sample", type=int, default=10, metavar="FILES", help="for each technique")
    parser.add_argument("--only", nargs="+", choices=SWITCHES, default=SWITCHES, metavar="NAME")
    arguments = parser.parse_args()
    files, limit, seeds = listed_files(arguments.paths), arguments.limit, arguments.seeds
    if errors := [file.error for file in files if file.error]:
        sys.exit("\n".join(errors))

    baseline = [solve(file.path, seed, limit) for file in files for seed in range(seeds)]
    print(f"{'without':22} {'files':>5} {'idle':>6} {'proofs':>7} {'points':>7} {'time':>6} {'gap':>6}")
    for name in arguments.only:
        helped = {run.file for run in baseline if run.statistics.get(name, {}).get("successes")}
        idle = fmean([run.shares.get(name, 0.0) for run in baseline if run.file not in helped] or [0.0])
        runs = sampled(baseline, helped, arguments.sample, name)
        pairs = [(run, solve(run.file, run.seed, limit, [name])) for run in runs]
        print(f"{name:22} {len(helped):5} {idle:6.1%} {comparison(pairs)}", flush=True)
    runs = sampled(baseline, {run.file for run in baseline}, arguments.sample, "")
    pairs = [(run, solve(run.file, run.seed + seeds, limit)) for run in runs]
    print(f"{'(other seeds)':22} {len(files):5} {'-':>6} {comparison(pairs)}")


if __name__ == "__main__":
    main()
