"""The driver that the soaks share: workers, the tally, and a problem file for each model that fails."""

import argparse
import faulthandler
import math
import multiprocessing
import os
import tempfile
import traceback
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import perf_counter

import yaml

import gdpcli
from gdpcli.options import DECLARATIONS
from tests.proofs.support import checked

FOLDER = Path(__file__).parents[1] / ".soak"
CHOICES = "strategy", "relaxation", "basic_steps"
ORACLE_SECONDS = 60
"""Time for the oracle on top of the solver's limit, after which a worker counts as hung."""


@dataclass(frozen=True)
class Finding:
    verdict: str  # proven, unproven, wrong or crashed
    detail: str
    seconds: float = 0.0
    successes: dict = field(default_factory=dict)  # of the techniques that a soak is meant to try


def finding_of(outcome, fault, proven, seconds):
    if fault:
        return Finding("wrong", fault, seconds)
    if outcome.status in proven:
        return Finding("proven", outcome.status, seconds)
    state = f"objective {outcome.objective}, bound {outcome.bound}, {outcome.nodes} nodes"
    return Finding("unproven", f"{outcome.status}, {state}: {outcome.message}", seconds)


def certified(document, settings):
    """By the proof's checker, which needs no other solver."""
    with tempfile.TemporaryDirectory() as folder:
        proof, started = Path(folder, "proof"), perf_counter()
        result = gdpcli.solve(document, certify=proof, **settings)
        if result.status == "unbounded":
            return Finding("proven", result.status)
        verdict = checked(document, proof)
    name = {"proved": "proven", "bounded": "unproven", "rejected": "wrong"}[verdict.status]
    return Finding(
        name, "; ".join([verdict.message or verdict.status, *result.warnings]), perf_counter() - started
    )


def guarded(examine, seed, settings, document_of):
    """Runs in a worker, which may die in native code or be ended for hanging."""
    faulthandler.enable()
    faulthandler.dump_traceback_later(settings["time_limit"] + ORACLE_SECONDS, exit=True)
    try:
        finding = examine(seed, settings)
        if document_of and finding.verdict == "proven":
            return replace(certified(document_of(seed), settings), successes=finding.successes)
        return finding
    except Exception:
        return Finding("crashed", traceback.format_exc().rstrip())
    finally:
        faulthandler.cancel_dump_traceback_later()


def findings(examine, seeds, settings, jobs, document_of):
    """With `document_of`, a model that passes must be certified too."""
    with multiprocessing.Pool(jobs) as pool:
        pending = [pool.apply_async(guarded, (examine, seed, settings, document_of)) for seed in seeds]
        for seed, answer in zip(seeds, pending, strict=True):
            try:
                yield seed, answer.get(settings["time_limit"] + ORACLE_SECONDS + 5)
            except multiprocessing.TimeoutError:
                yield seed, Finding("crashed", "the worker died or hung; see its traceback above")


def keep(seed, finding, document, settings, folder):
    """Write a failing model with its options, so that `gdpsolve FILE` repeats the run."""
    folder.mkdir(parents=True, exist_ok=True)
    comment = "".join(f"# {line}\n" for line in finding.detail.splitlines())
    options = document.get("options", {}) | settings
    text = yaml.safe_dump(document | {"options": options}, sort_keys=False, width=math.inf)
    (folder / f"{finding.verdict}_{seed}.yaml").write_text(comment + text)


def announce(seed, finding, document):
    about = f"{document['description']}: " if "description" in document else ""
    print(f"seed {seed}: {finding.verdict}: {about}{finding.detail.splitlines()[-1]}", flush=True)


def print_families(verdicts, family):
    tallies, columns = defaultdict(Counter), ("wrong", "crashed", "unproven", "proven")
    for seed, verdict in verdicts.items():
        tallies[family(seed)][verdict] += 1
    print(f"{'family':16}" + "".join(f"{column:>10}" for column in columns))
    for name, tally in sorted(tallies.items()):
        print(f"{name:16}" + "".join(f"{tally[column]:10}" for column in columns))


def print_successes(successes):
    """`successes` has those of each model."""
    if names := dict.fromkeys(name for each in successes for name in each):
        print(f"{'technique':16}{'models':>10}{'successes':>10}")
    for name in names:
        counts = [each.get(name, 0) for each in successes]
        print(f"{name:16}{sum(map(bool, counts)):10}{sum(counts):10}")


def print_summary(tally, seconds, folder):
    print(
        f"{tally.total()} models: {tally['wrong']} wrong, {tally['crashed']} crashed, "
        f"{tally['proven']} proven ({tally['proven'] / tally.total():.1%}), {seconds:.0f} s of solving"
    )
    if tally["proven"] < tally.total():
        print(f"The others are in {folder}")


def parse_arguments(description, failures):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("seeds", type=int, nargs="*", help="these seeds alone")
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--failures", type=Path, default=failures, help="where failing models go")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--certify", action="store_true", help="also write and check each proof")
    for name in CHOICES:
        parser.add_argument(
            f"--{name.replace('_', '-')}", choices=DECLARATIONS[name].values.words, default="auto"
        )
    return parser.parse_args()


def main(description, examine, document_of, failures, family=None):
    """`examine(seed, settings)` gives a Finding; `document_of` and `family` take the seed alone."""
    arguments = parse_arguments(description, failures)
    seeds = arguments.seeds or range(arguments.first, arguments.first + arguments.count)
    settings = {name: getattr(arguments, name) for name in ("time_limit", *CHOICES)}
    verdicts, successes, seconds = {}, [], 0.0
    to_certify = document_of if arguments.certify else None
    for seed, finding in findings(examine, seeds, settings, arguments.jobs, to_certify):
        verdicts[seed] = finding.verdict
        seconds += finding.seconds
        successes.append(finding.successes)
        for earlier in arguments.failures.glob(f"*_{seed}.yaml"):
            earlier.unlink()
        if finding.verdict != "proven":
            document = document_of(seed)
            keep(seed, finding, document, settings, arguments.failures)
            announce(seed, finding, document)
    if family:
        print_families(verdicts, family)
    print_successes(successes)
    tally = Counter(verdicts.values())
    print_summary(tally, seconds, arguments.failures)
    return bool(tally["wrong"] or tally["crashed"])
