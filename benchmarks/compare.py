"""Race gdpsolve against SCIP, which is given the better of big-M and hull for each model.

Each run is a process of its own, on one thread, one after another. Times are the solvers' own, without
reading or reformulating. A model that is not proven counts as the time limit.
"""

import argparse
import csv
import json
import math
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from benchmarks.chart import proven_over_time
from benchmarks.suite import ROOT, Case, scalable_cases
from gdpcli.cli.sources import listed_files
from gdpcli.options import Options

SHIFT = 0.1
"""Seconds added before the geometric mean is taken, so that the quickest models do not dominate it."""

AGREEMENT = 1e-3
START_UP_SECONDS = 120


@dataclass(frozen=True)
class Run:
    solver: str
    status: str
    objective: float | None
    seconds: float

    @property
    def proven(self):
        return self.status in ("optimal", "infeasible", "unbounded")

    def __str__(self):
        objective = "-" if self.objective is None else f"{self.objective:.7g}"
        return f"{self.solver:9} {self.status:10} {objective:>12} {self.seconds:6.2f} s"


def run(solver, arguments, case, limit):
    command = [sys.executable, "-m", *arguments, *case.arguments(), "--time-limit", str(limit)]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    try:
        done = subprocess.run(
            command,
            capture_output=True,
            text=True,
            cwd=ROOT,
            env=environment,
            timeout=limit + START_UP_SECONDS,
        )
        result = json.loads(done.stdout.splitlines()[-1])
    except subprocess.TimeoutExpired:
        return Run(solver, "hung", None, limit)
    except IndexError, ValueError:
        cause = done.stderr.strip().rpartition("\n")[2]
        print(f"{case.name}: {solver} failed: {cause}", file=sys.stderr)
        return Run(solver, "error", None, limit)
    return Run(solver, result["status"], result["objective"], result["seconds"])


def race(case, limit):
    # A file's own gaps would hold for gdpsolve alone.
    gaps = ["--gap", str(Options().gap), "--abs-gap", str(Options().abs_gap)]
    ours = run("gdpsolve", ["gdpcli", "--json", "--quiet", *gaps], case, limit)
    peers = [
        run(f"SCIP {form}", ["benchmarks.peer", "--form", form], case, limit) for form in ("bigm", "hull")
    ]
    return ours, min(peers, key=lambda peer: (not peer.proven, peer.status == "error", peer.seconds))


def disagree(ours, peer):
    if not (ours.proven and peer.proven):
        return False
    if ours.status == peer.status == "optimal":
        return not math.isclose(ours.objective, peer.objective, rel_tol=AGREEMENT, abs_tol=AGREEMENT)
    return ours.status != peer.status


def shifted_mean(runs, limit):
    logarithms = [math.log((each.seconds if each.proven else limit) + SHIFT) for each in runs]
    return math.exp(sum(logarithms) / len(logarithms)) - SHIFT


def summarise(races, limit):
    """A model that Pyomo cannot reformulate says nothing of SCIP's speed, and is left out."""
    contested = [pair for pair in races.values() if pair[1].status != "error"]
    if len(contested) < len(races):
        print(f"{len(races) - len(contested)} left out, which could not be given to SCIP")
    runs = {"gdpsolve": [ours for ours, _ in contested], "SCIP": [peer for _, peer in contested]}
    if contested:
        means = {solver: shifted_mean(each, limit) for solver, each in runs.items()}
        for solver, each in runs.items():
            print(
                f"{solver}: {sum(r.proven for r in each)} of {len(each)} proven, mean {means[solver]:.3f} s"
            )
        print(f"time ratio {means['gdpsolve'] / means['SCIP']:.2f}")
    times = {solver: [r.seconds for r in each if r.proven] for solver, each in runs.items()}
    return proven_over_time(times, len(contested), limit)


def write_table(path, races):
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["model", "solver", "status", "objective", "seconds"])
        for name, pair in races.items():
            table.writerows([name, each.solver, each.status, each.objective, each.seconds] for each in pair)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "paths", nargs="*", help="files or folders; by default the scalable models of problems/"
    )
    parser.add_argument("--limit", type=float, default=30, help="seconds for each run (default 30)")
    parser.add_argument("--output", type=Path, default=ROOT / "benchmarks/results", help="a folder")
    arguments = parser.parse_args()
    files = listed_files(arguments.paths)
    if errors := [file.error for file in files if file.error]:
        sys.exit("\n".join(errors))
    cases = [Case(Path(file.path).resolve()) for file in files]

    races = {}
    for case in cases or scalable_cases():
        races[case.name] = ours, peer = race(case, arguments.limit)
        print(f"{case.name:34} {ours} | {peer}{'  DISAGREE' * disagree(ours, peer)}", flush=True)
    arguments.output.mkdir(parents=True, exist_ok=True)
    write_table(arguments.output / "runs.csv", races)
    (arguments.output / "proven.svg").write_text(summarise(races, arguments.limit))
    print(f"runs.csv and proven.svg are in {arguments.output}")


if __name__ == "__main__":
    main()
