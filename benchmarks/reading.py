"""Time and memory of reading and presolve, which should both grow in step with the model.

    python -m benchmarks.reading [ROWS | FILE ...] [--repeat N]

A number of rows stands for a chain, which is written both flat and indexed. Each run has a fresh process.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run


def flat(rows: int) -> str:
    """A chain in which each variable has one constraint, and every second constraint is bilinear."""
    lines = ["variables:", *(f"  x{i}: [0, 10]" for i in range(rows + 1))]
    lines += ["minimize: " + " + ".join(f"x{i}" for i in range(rows + 1)), "constraints:"]
    for i in range(1, rows + 1):
        link = f"x{i - 1}*x{i}" if i % 2 else f"x{i - 1} + 2*x{i}"
        lines.append(f"  - {link} >= {1 + i % 7}")
    return "\n".join(lines)


def indexed(rows: int) -> str:
    """The same model, written over a set."""
    return f"""
        sets: {{I: 0..{rows}}}
        variables:
          x[i in I]: [0, 10]
        minimize: sum(x[i] for i in I)
        constraints:
          odd[i in I if mod(i, 2) == 1]: x[i-1]*x[i] >= 1 + mod(i, 7)
          even[i in I if i > 0 and mod(i, 2) == 0]: x[i-1] + 2*x[i] >= 1 + mod(i, 7)
        """


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(path: Path) -> tuple[float, float, float, float]:
    """Processor seconds to read, and to lift and presolve; the peak of memory, and how much of it is new."""
    imported, began = peak_megabytes(), time.process_time()
    model = read_problem(path).model
    read = time.process_time()
    prepare_model(Run(model, Options(), Limits()))
    return read - began, time.process_time() - read, peak_megabytes(), peak_megabytes() - imported


def report(name: str, path: Path, repeat: int) -> None:
    """The least of each figure, since other work on the machine only adds to them."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        runs = [pool.apply(measure, (path,)) for _ in range(repeat)]
    read, presolve, peak, added = map(min, zip(*runs, strict=True))
    print(f"{name:32}{read:8.2f}{presolve:12.2f}{read + presolve:9.2f}{peak:9.0f}{added:10.0f}", flush=True)


def problems(words: list[str], folder: Path) -> Iterator[tuple[str, Path]]:
    for word in words:
        if not word.isdecimal():
            yield Path(word).name, Path(word)
            continue
        for form in (flat, indexed):
            path = folder / "chain.yaml"
            path.write_text(form(int(word)), encoding="utf-8")
            yield f"{form.__name__} {int(word):,}", path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problems", nargs="*", default=["10000", "100000"], help="numbers of rows, or files")
    parser.add_argument("--repeat", type=int, default=1, help="runs of each, of which the best counts")
    flags = parser.parse_args()
    print(f"{'problem':32}  read s  presolve s  total s  peak MB  added MB")
    with tempfile.TemporaryDirectory() as folder:
        for name, path in problems(flags.problems, Path(folder)):
            report(name, path, flags.repeat)


if __name__ == "__main__":
    main()
