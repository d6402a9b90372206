"""How long after its time limit the whole command ends, for each file of a folder under several limits.

    python -m benchmarks.limits FILE_OR_FOLDER ... [--limits 2 5 9 14] [-- FLAGS OF GDPSOLVE]

A cell has the seconds of overrun, then `p` if the result has a point and `b` if it has a bound. A run whose
exit code or written result does not match what it printed is marked `!`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from gdpcli.cli.codes import BY_STATUS
from gdpcli.cli.sources import listed_files

ALLOWED_SECONDS = 2.0
PATIENCE_SECONDS = 60.0  # past the limit; then the command is killed


class Run(NamedTuple):
    overrun: float
    marks: str


def measure(file: str, limit: float, flags: list[str]) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        written = Path(folder) / "result.json"
        command = [sys.executable, "-m", "gdpcli", file, "--time-limit", str(limit), "--json", "-o", written]
        began = time.perf_counter()
        try:
            done = subprocess.run([*command, *flags], capture_output=True, timeout=limit + PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            return Run(PATIENCE_SECONDS, "!")
        overrun = time.perf_counter() - began - limit
        if not (done.stdout and written.exists()):
            return Run(overrun, "!")
        result = json.loads(done.stdout)
        is_whole = (
            json.loads(written.read_bytes()) == result and done.returncode == BY_STATUS[result["status"]]
        )
    marks = {"p": result["objective"] is not None, "b": result["bound"] is not None, "!": not is_whole}
    return Run(overrun, "".join(mark for mark, applies in marks.items() if applies))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+")
    parser.add_argument("--limits", nargs="+", type=float, default=[2, 5, 9, 14], metavar="SECONDS")
    split = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    arguments, flags = parser.parse_args(sys.argv[1:split]), sys.argv[split + 1 :]
    print("".join(f"{limit:6g} s   " for limit in arguments.limits), "file")
    runs: list[Run] = []
    for file in listed_files(arguments.files):
        row = [measure(file.path, limit, flags) for limit in arguments.limits]
        print("".join(f"{run.overrun:+7.2f} {run.marks:3}" for run in row), Path(file.path).name, flush=True)
        runs += row
    failed = sum(run.overrun > ALLOWED_SECONDS or "!" in run.marks for run in runs)
    print(f"{len(runs)} runs, {failed} late or broken; the largest overrun is {max(runs).overrun:+.2f} s")
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()
