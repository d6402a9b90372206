"""Time a plain solve, a solve with its proof, and the check, each as a whole process."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple


class Run(NamedTuple):
    status: str
    plain: float
    certifying: float
    checking: float
    size: int


def timed(module: str, *arguments: object) -> tuple[str, float]:
    started = perf_counter()
    command = [sys.executable, "-m", module, *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return json.loads(done.stdout)["status"], perf_counter() - started


def measure(file: Path, proof: Path, limit: float) -> Run | None:
    """None unless the solve ends `optimal` or `infeasible`."""
    status, plain = timed("gdpcli", file, "--time-limit", limit)
    if status not in ("optimal", "infeasible"):
        return None
    proof.write_bytes(b"")
    _, certifying = timed("gdpcli", file, "--time-limit", limit, "--certify", proof)
    status, checking = timed("gdpcheck", file, proof)
    return Run(
        "late" if certifying + checking > limit else status, plain, certifying, checking, proof.stat().st_size
    )


def summary(runs: list[Run]) -> str:
    proved = [run for run in runs if run.status == "proved"]
    if not proved:
        return f"0 of {len(runs)} proved"
    return (
        f"{len(proved)} of {len(runs)} proved; times a plain solve, in the median: "
        f"certifying {median(run.certifying / run.plain for run in proved):.1f}, "
        f"checking {median(run.checking / run.plain for run in proved):.1f}; "
        f"longest {max(run.certifying + run.checking for run in proved):.0f} s; "
        f"size {median(run.size for run in proved) / 1e3:.1f} kB in the median, "
        f"{max(run.size for run in proved) / 1e3:.0f} kB at most"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument(
        "--limit", type=float, default=60, help="seconds, for certifying and checking together"
    )
    arguments, runs = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as folder:
        for file in arguments.files:
            if run := measure(file, Path(folder, "proof"), arguments.limit):
                runs.append(run)
                print(
                    f"{file.stem:32}{run.status:10}",
                    *(f"{each:7.2f}" for each in run[1:4]),
                    f"{run.size:9}",
                    flush=True,
                )
    print(summary(runs))


if __name__ == "__main__":
    main()
